// What a day's bids and an hour's ranking share.
import { $, attempt, json, part, showFault } from "./common.js";

const result = $("#result"), pending = $("#pending");
let waiting, isAsking = false;

// showRanking has one request under way at a time, and then sends only the latest, so a slider's answers come in order.
export async function showRanking(request, onShown) {
  waiting = { request, onShown };
  if (isAsking) return;
  isAsking = true;
  const slow = setTimeout(() => setPending(true), 400);
  while (waiting) {
    const next = waiting;
    waiting = null;
    try {
      result.innerHTML = await part("POST", "/part/rank", next.request);
      showFault();
      if (!waiting) next.onShown?.($(".answer", result).dataset);
    } catch (error) {
      result.replaceChildren(); // Figures for other prices must not stay beside these.
      showFault(error);
    }
  }
  clearTimeout(slow);
  setPending(false);
  isAsking = false;
}

function setPending(isPending) {
  pending.hidden = !isPending;
  result.classList.toggle("stale", isPending);
}

export async function openRun(address, request) {
  location.assign("/runs/" + (await json("POST", address, request)).run);
}

// remember keeps a request in the address, so that a reload or the back button returns to it.
export function remember(request) {
  const { scenario_file, example, unsaved, ...rest } = request;
  history.replaceState(null, "", "?" + new URLSearchParams({ building: scenario_file ?? example, ...rest }));
}

result.addEventListener("click", ({ target }) => {
  const row = target.closest("[data-bid]");
  if (row && getSelection().isCollapsed) attempt(row, () => openRun("/api/evaluate", JSON.parse(row.dataset.bid)));
});
