// The lists in the form grow and shrink with the numbers of storeys and bays.
import { form, reveal } from "./form.js";
import { isList, listOf, listText, resized } from "./lists.js";

const listFields = [...form.querySelectorAll("input[data-runs-over]")];
// The lists as they were before a count changed. Typing 12 passes through 1, which must not cost them their entries.
let before = null;

// The number of storeys or bays, or 0 while the form has none.
export function countOf(name) {
  const field = form.elements[name];
  const count = Number(field.value.replace(",", "."));
  return Number.isInteger(count) && count > 0 && count <= Number(field.dataset.most) ? count : 0;
}

function fitted(text, [outer, inner], name, count) {
  const list = listOf(text);
  if (outer === name) return listText(resized(list, count));
  if (name === "storeys" || !inner) return text;
  return listText(list.map((item) => resized(item, inner === "columns" ? count + 1 : count)));
}

// `edited` is the field that has changed, or null if the whole form has.
export function fitLists(edited) {
  const name = edited?.name;
  if (name !== "storeys" && name !== "bays") {
    before = null;
    return;
  }
  if (before?.name !== name) {
    const lists = listFields.filter((field) => isList(field.value));
    before = { name, texts: new Map(lists.map((field) => [field, field.value])) };
  }
  const count = countOf(name);
  if (!count) return;
  for (const [field, text] of before.texts) {
    field.value = fitted(text, field.dataset.runsOver.split(" "), name, count);
    reveal(field);
  }
}
