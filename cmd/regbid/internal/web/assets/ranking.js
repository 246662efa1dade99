import { $, $$, attempt, onSubmit, requestOf } from "./common.js";
import { openRun, remember, showRanking } from "./bids.js";

const form = $("#request"), hour = form.elements.hour;
const sliderOf = (box) => $(`[data-for=${box.id}]`);
let shown, settling;

function setPrice(box, price) {
  const slider = sliderOf(box);
  slider.min = Math.min(slider.min, Math.floor(price));
  slider.max = Math.max(slider.max, Math.ceil(price));
  slider.value = price;
}

// rank goes by the hour if there is one. The prices then follow the answer, as they do while they are the example's.
function rank() {
  const request = shown = requestOf(form);
  if (request.hour) {
    delete request.energy_price;
    delete request.reserve_price;
  }
  clearTimeout(settling);
  settling = setTimeout(() => remember(request), 300); // Browsers limit how often the address may change.
  return showRanking({ ...request, unsaved: true }, (answer) => {
    if (request.energy_price !== undefined) return;
    for (const box of $$("input[type=number]", form)) {
      box.value = Math.round(100 * answer[box.id]) / 100;
      setPrice(box, box.valueAsNumber);
    }
  });
}

form.addEventListener("input", ({ target }) => {
  if (target.type === "range") $("#" + target.dataset.for).value = target.value;
  else if (target.type === "number" && target.value !== "") setPrice(target, target.valueAsNumber);
  else return;
  for (const box of $$("input[type=number]", form)) box.value ||= sliderOf(box).value;
  hour.value = "";
  rank();
});
onSubmit(form, () => {
  if (hour.validity.badInput) throw new Error("Give the hour's date and its time of day.");
  return rank();
});
$("#keep").addEventListener("click", ({ target }) => attempt(target, () => openRun("/api/rank", shown)));

for (const [name, value] of new URLSearchParams(location.search)) {
  if (!["hour", "energy_price", "reserve_price"].includes(name)) continue;
  const field = form.elements[name];
  field.value = value;
  if (field.type === "number" && field.value) setPrice(field, field.valueAsNumber);
}
rank();
