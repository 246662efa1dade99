import { $, $$, onSubmit, requestOf } from "./common.js";
import { startJob } from "./jobs.js";

const form = $("#request");

function varied() {
  const values = $$("[data-values]", form).map((input) => input.value.trim());
  return $$("[data-key]", form).flatMap((key, i) => {
    if (!key.value !== !values[i]) throw new Error("To vary a setting, give both the setting and its values.");
    return key.value ? [`${key.value}=${values[i]}`] : [];
  });
}

onSubmit(form, async (button) => {
  const request = { ...requestOf(form), vary: varied() };
  if (button?.id === "first-day") {
    if (!request.vary.length) throw new Error("Choose a setting to vary, and give its values.");
    return startJob({ rank: { scenario_file: request.scenario_file, example: request.example, day: request.from, vary: request.vary } });
  }
  if (!request.strategies) throw new Error("Tick at least one strategy.");
  return startJob({ backtest: request });
});
