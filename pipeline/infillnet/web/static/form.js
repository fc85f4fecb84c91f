// The form is the one place that holds the frame. As a query it goes into the address and to the server.
import { $, element, showText } from "./common.js";

export const form = $("#frame");
const fields = [...form.elements].filter(({ name }) => name);

export function queryOfForm() {
  const texts = fields.map((field) => [field.name, field.type === "checkbox" ? (field.checked ? "true" : "") : field.value.trim()]);
  return new URLSearchParams(texts.filter(([, text]) => text)).toString();
}

form.reset(); // a browser may have put back what was typed before a reload
const EXAMPLE = queryOfForm();

export function fillForm(query) {
  const given = new URLSearchParams(query);
  const texts = fields.some(({ name }) => given.has(name)) ? given : new URLSearchParams(EXAMPLE);
  for (const field of fields) {
    const text = texts.get(field.name) ?? "";
    // A choice that is not known must reach the server and get its error, and not turn into "own values".
    if (field.options && ![...field.options].some(({ value }) => value === text)) field.add(new Option(text, text));
    if (field.type === "checkbox") field.checked = ["true", "yes", "on", "1"].includes(text.toLowerCase());
    else field.value = text;
    if (text) reveal(field);
  }
}

export function reveal(field) {
  field.closest("details")?.setAttribute("open", "");
}

export function showPlaceholders(placeholders = {}) {
  for (const field of fields) if (field.type === "text") field.placeholder = placeholders[field.name] ?? "";
}

function linkTo(field) {
  const link = Object.assign(element("button", field.dataset.label, "link"), { type: "button" });
  link.addEventListener("click", () => field.focus());
  return link;
}

// Each error stands at its field. The bar at the top stays in view, and leads there.
export function showErrors(error) {
  const errors = error?.fields ?? {};
  const wrong = fields.filter(({ name }) => name in errors);
  for (const field of fields) {
    showText($(`#error-${field.name}`), errors[field.name]);
    field.setAttribute("aria-invalid", field.name in errors);
  }
  wrong.forEach(reveal);
  showText($("#problem"), wrong.length ? "There is no result until you correct: " : error?.message);
  $("#problem").append(...wrong.flatMap((field, index) => [index ? ", " : "", linkTo(field)]));
}
