// The list of jobs follows the server while any is running.
import { $, ask, attempt, parsed, part, patch, showFault } from "./common.js";

const list = $("#jobs");
let timer;

function watch() {
  clearTimeout(timer);
  if ($("[data-state=running]", list)) timer = setTimeout(() => refresh().catch(showFault), 500);
}

async function refresh() {
  patch(list, parsed(await part("GET", "/part/jobs")));
  watch();
  if (!$("[data-state=running]", list)) list.dispatchEvent(new Event("idle"));
}

export async function startJob(request) {
  await ask("POST", "/api/jobs", request);
  await refresh();
  $(".job", list).scrollIntoView({ block: "nearest" });
}

list.addEventListener("click", ({ target }) => {
  const { cancel, again } = target.dataset;
  if (!cancel && !again) return;
  attempt(target, async () => {
    await (cancel ? ask("DELETE", `/api/jobs/${cancel}`) : ask("POST", `/api/jobs/${again}/again`));
    await refresh();
    $(cancel ? `#again-${cancel}` : "[data-cancel]", list)?.focus();
  });
});
watch();
