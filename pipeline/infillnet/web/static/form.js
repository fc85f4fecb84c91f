// The form is the one place that holds the frame. As a query it goes into the address and to the server.
import { $ } from "./common.js";
import { isList } from "./lists.js";

export const form = $("#frame");
export const fields = [...form.elements].filter(({ name }) => name);
const TICKED = ["true", "yes", "on", "1"];
const UNTICKED = ["false", "no", "off", "0", ""];
// What an address holds and the form cannot show. It stays in the query, so that the server asks about it.
let strays = [];

export const tellForm = (field) => field.dispatchEvent(new Event("input", { bubbles: true }));

function textOf(field) {
  if (field.type === "checkbox") return field.checked ? "true" : "false";
  return field.value.trim();
}

export function queryOfForm() {
  const isNeeded = (field) =>
    strays.some(([name]) => name === field.name) ||
    field.name === "bays" || // an address with no field at all stands for the example
    (field.type === "checkbox" ? field.checked : textOf(field));
  const pairs = fields.filter(isNeeded).map((field) => [field.name, textOf(field)]);
  return new URLSearchParams([...pairs, ...strays]).toString();
}

form.reset(); // a browser may have put back what was typed before a reload
const EXAMPLE = queryOfForm();

function fill(field, text) {
  // A choice that is not known must reach the server and get its error, and not turn into "own values".
  field.querySelector(".unknown")?.remove();
  if (field.options && ![...field.options].some(({ value }) => value === text)) {
    field.add(Object.assign(new Option(text, text), { className: "unknown" }));
  }
  if (field.type === "checkbox") field.checked = TICKED.includes(text.toLowerCase());
  else field.value = text;
  if (text) reveal(field);
}

function isShown([name, text]) {
  const field = fields.find((each) => each.name === name);
  if (field?.type === "checkbox") return (field.checked ? TICKED : UNTICKED).includes(text.toLowerCase());
  return field?.value === text;
}

export function fillForm(query) {
  const given = [...new URLSearchParams(query)].map(([name, text]) => [name, text.replace(/\s+/g, " ").trim()]);
  const hasFrame = given.some(([key]) => fields.some(({ name }) => name === key));
  const texts = new URLSearchParams(hasFrame ? given : EXAMPLE);
  for (const field of fields) fill(field, texts.get(field.name) ?? "");
  strays = given.filter((pair) => !isShown(pair));
}

// Without a field, all of them go.
export function dropStrays(field) {
  strays = field ? strays.filter(([name]) => name !== field.name) : [];
}

export function reveal(field) {
  field.closest("details")?.setAttribute("open", "");
}

export function showPlaceholders(placeholders = {}) {
  for (const field of fields) if (field.type === "text") field.placeholder = placeholders[field.name] ?? "";
}

// A list of storey heights starts with the ground storey's, so that takes no second value.
export function lockGroundHeight() {
  const { storey_height_mm: heights, ground_storey_height_mm: ground } = form.elements;
  ground.disabled = isList(heights.value) && !ground.value && ground !== document.activeElement;
}
