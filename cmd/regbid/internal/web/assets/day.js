import { $, onSubmit, requestOf } from "./common.js";
import { remember, showRanking } from "./bids.js";

const form = $("#request");

onSubmit(form, () => {
  $("#too-early")?.remove();
  remember(requestOf(form));
  return showRanking(requestOf(form));
});
showRanking(requestOf(form));
