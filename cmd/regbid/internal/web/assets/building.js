// The text is the scenario. The server makes each change of a field to it, one after another.
import { $, addressWith, json, onSubmit, parsed, part, patch, showFault } from "./common.js";

const form = $("#form"), saver = $("#save");
let savedText = $("#text").value, queue = Promise.resolve(), isRefused = false, changes = 0;

function change(edits, { whole = false } = {}) {
  changes++;
  queue = queue.then(async () => {
    const fresh = parsed(await part("POST", "/part/form", { name: $("#name").value, text: $("#text").value, edits }));
    const text = $("#text", fresh).value;
    patch(form, fresh, { whole });
    $("#text").value = text;
    $("#saved").textContent = text === savedText && saver.dataset.version ? "As saved." : "Not saved yet.";
    isRefused = false;
    showFault();
  }).catch(async (error) => {
    isRefused = true;
    showFault(error);
    // The field must not go on showing a value that the text lacks.
    const html = await part("POST", "/part/form", { name: $("#name").value, text: $("#text").value }).catch(() => null);
    if (html) patch(form, parsed(html), { whole: true });
  }).finally(() => changes--);
}

form.addEventListener("change", ({ target }) => {
  const address = target.dataset.address;
  if (address) change([{ address, value: target.value }], { whole: address.endsWith("/plugin") });
  else if (target.id === "text") change([], { whole: true });
});
form.addEventListener("click", ({ target }) => {
  if (target.dataset.remove) change([{ address: target.dataset.remove, value: "" }], { whole: true });
  else if (target.id === "add-class") change([{ address: "/appliance", value: $("#new-class").value }], { whole: true });
});

onSubmit(saver, async () => {
  const waited = changes > 0;
  await queue;
  if (waited && isRefused) return; // Its refusal is on show.
  const name = $("#name").value, scenario = $("#text").value;
  await json("PUT", "/api/scenarios/" + encodeURIComponent(name), { scenario, version: name === saver.dataset.opened ? saver.dataset.version : "" });
  savedText = scenario;
  location.assign(addressWith(name));
});

addEventListener("beforeunload", (event) => {
  if (changes > 0 || $("#text").value !== savedText) event.preventDefault();
});
