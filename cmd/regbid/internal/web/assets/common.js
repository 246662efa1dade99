// What every page shares. The server words and escapes all HTML; a script only puts it in place.

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

// ask sends a file or JSON, and returns the response. A refusal is thrown, in the server's words.
export async function ask(method, address, body, signal) {
  const isJSON = body !== undefined && !(body instanceof Blob);
  let response;
  try {
    response = await fetch(address, {
      method, signal, body: isJSON ? JSON.stringify(body) : body,
      headers: { "Content-Type": isJSON ? "application/json" : "application/octet-stream" },
    });
  } catch {
    throw new Error("The server does not answer. If it was started again, open the address that it printed.");
  }
  if (response.ok) return response;
  const isProblem = response.headers.get("Content-Type")?.includes("json");
  throw new Error(isProblem ? (await response.json()).detail : await response.text());
}

export const part = async (...request) => (await ask(...request)).text();
export const json = async (...request) => (await ask(...request)).json();

export function showFault(error) {
  const fault = $(".fault[role=alert]");
  fault.hidden = !error;
  fault.textContent = error?.message ?? "";
  if (error) fault.scrollIntoView({ block: "nearest" });
}

// attempt does what a button stands for, once at a time, and shows why it failed.
export async function attempt(button, work) {
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  showFault();
  try {
    await work();
  } catch (error) {
    showFault(error);
  }
  button.ariaBusy = null;
}

export function onSubmit(form, work) {
  form?.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(event.submitter ?? form, () => work(event.submitter));
  });
}

// requestOf returns a form's filled fields as the API takes them.
export function requestOf(form) {
  const request = {};
  for (const field of form.elements) {
    if (!field.name || field.value === "") continue;
    if (field.type !== "checkbox") request[field.name] = field.type === "number" ? field.valueAsNumber : field.value;
    else if (field.checked) (request[field.name] ??= []).push(field.value);
  }
  return request;
}

export function parsed(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

// patch brings a part up to date. If it has the same elements as before, only those marked as live
// change, so that what the user is typing or about to press stays as it is.
export function patch(into, fresh, { whole = false } = {}) {
  const ids = (root) => $$("[id]", root).map((element) => element.id).join();
  if (!whole && ids(into) === ids(fresh)) {
    for (const element of $$("[data-live], [aria-invalid]", fresh)) {
      const old = document.getElementById(element.id);
      if (element.ariaInvalid) old.ariaInvalid = element.ariaInvalid;
      else if (old.innerHTML !== element.innerHTML) old.replaceChildren(...element.childNodes);
    }
    return;
  }
  const focused = into.contains(document.activeElement) && document.activeElement.id;
  for (const fold of $$("details[id]", fresh)) fold.open ||= document.getElementById(fold.id)?.open;
  into.replaceChildren(fresh);
  if (focused) document.getElementById(focused)?.focus();
}

// addressWith names a building in the address of the page, which the server then remembers.
export function addressWith(building) {
  const address = new URL(location);
  for (const name of ["example", "meter", "weather"]) address.searchParams.delete(name);
  address.searchParams.set("building", building);
  return address;
}

$("#building")?.addEventListener("change", (event) => {
  sessionStorage.setItem("choosing", "yes");
  location.assign(addressWith(event.target.value));
});
if (sessionStorage.getItem("choosing")) $("#building")?.focus(); // The arrow keys go on through the list.
sessionStorage.removeItem("choosing");

// The cookie has taken the token's place, which is then kept out of the address bar.
const address = new URL(location);
if (address.searchParams.has("token")) {
  address.searchParams.delete("token");
  history.replaceState(null, "", address);
}
