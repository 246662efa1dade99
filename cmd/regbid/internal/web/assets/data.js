import { $, ask, attempt, onSubmit, parsed, part, requestOf, showFault } from "./common.js";
import { startJob } from "./jobs.js";

const upload = $("#upload"), drop = $("#drop"), storeAs = $("#store-as");
let queue = Promise.resolve();

async function refreshCoverage() {
  $("#coverage").innerHTML = await part("GET", "/part/coverage" + location.search);
}

function say(card, file, text) {
  const line = Object.assign(document.createElement("p"), { className: "upload", textContent: `${file.name}: ${text}` });
  card.replaceChildren(line);
}

// send imports one file at a time. If it is refused, its card has a form whose answers go with the next try.
function send(file, options, card) {
  const limit = Number(upload.dataset.maxBytes);
  if (file.size > limit) return say(card, file, `not stored, as it is past the limit of ${limit / 2 ** 20} MiB. Split or zip it, or use regbid import.`);
  say(card, file, "importing…");
  queue = queue.then(async () => {
    const query = new URLSearchParams([["file", file.name], ...options.filter(([, value]) => value !== "")]);
    card.replaceChildren(parsed(await part("POST", "/part/import?" + query, file)));
    const question = $("form", card);
    if (!question) return refreshCoverage().catch(showFault);
    onSubmit(question, () => send(file, [...new FormData(question)], card));
    $("[data-dismiss]", question).addEventListener("click", () => card.remove());
    if (!document.activeElement.closest(".question")) [...question.elements].find((field) => !field.value && !field.closest("details"))?.focus();
  }).catch((error) => say(card, file, "not stored. " + error.message));
}

function sendAll(files) {
  const kind = upload.elements.kind.value;
  if (kind && !storeAs.value.trim()) return showFault(new Error("Give a name to store the files under, and add them again."));
  showFault();
  const options = [...new FormData($("#options")), ...kind ? [[kind, storeAs.value.trim()]] : []];
  for (const file of files) send(file, options, $("#uploads").appendChild(document.createElement("div")));
}

function showName() {
  const kind = $("[name=kind]:checked");
  storeAs.parentNode.hidden = !kind.value;
  storeAs.value = kind.dataset.name ?? "";
}

upload.addEventListener("change", ({ target }) => {
  if (target.name === "kind") showName();
  if (target.type !== "file") return;
  sendAll([...target.files]);
  target.value = "";
});
onSubmit(upload, () => $("#files").click());
addEventListener("pageshow", showName); // A browser may bring back the last choice.

// A file that misses the box would otherwise replace the page.
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    event.preventDefault();
    drop.classList.toggle("over", kind === "dragover");
    if (kind === "drop") sendAll([...event.dataTransfer.files]);
  });
}

onSubmit($("#fetch"), () => startJob({ fetch: requestOf($("#fetch")) }));
$("#jobs").addEventListener("idle", () => refreshCoverage().catch(showFault));

$("#coverage").addEventListener("click", ({ target }) => {
  if (!target.dataset.remove || !confirm(`Remove import ${target.dataset.remove}, of ${target.dataset.file}? What it replaced comes back, and stored runs stay.`)) return;
  attempt(target, async () => {
    await ask("DELETE", "/api/imports/" + target.dataset.remove);
    await refreshCoverage();
  });
});
