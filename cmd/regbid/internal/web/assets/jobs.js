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
  if (!target.dataset.cancel) return;
  attempt(target, async () => {
    await ask("DELETE", "/api/jobs/" + target.dataset.cancel);
    await refresh();
  });
});
watch();
