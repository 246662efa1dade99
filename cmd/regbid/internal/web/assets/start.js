import { $, ask, onSubmit, requestOf } from "./common.js";
import "./jobs.js";

onSubmit($("#generate"), async () => {
  await ask("POST", "/api/generate", requestOf($("#generate")));
  location.assign("/day");
});
