// Edits one panel, its storey and its bay. It only writes into the form.
import { $, counted, showText } from "./common.js";
import { form, reveal } from "./form.js";

const editor = $("#editor");
const entryInputs = [...editor.querySelectorAll("[data-entry-of]")];
const USUAL_OPENING = "0.2";
const USUAL_MASONRY = $("option[selected]", form.elements.masonry).value;
let shown = null; // the entries and walls of the frame in the drawing
let chosen = null;

const panelsOfForm = () => new Map(form.elements.panels.value.split(" ").filter(Boolean).map((entry) => entry.split(":")));
const positionFor = (name) => (name === "bay_length_mm" ? chosen.bay : chosen.storey) - 1;
const tellForm = (field) => field.dispatchEvent(new Event("input", { bubbles: true }));

function writePanels(panels) {
  form.elements.panels.value = [...panels].map((entry) => entry.join(":")).join(" ");
}

function listText(entries) {
  const nested = entries.map((entry) => (entry.includes(";") ? `[${entry}]` : entry));
  if (new Set(entries).size > 1) return `${nested.join("; ")}${entries.at(-1) ? "" : ";"}`;
  return entries[0].includes(";") ? `[${nested[0]}]` : entries[0];
}

function editEntry(input) {
  const name = input.dataset.entryOf;
  const field = form.elements[name];
  shown.entries[name][positionFor(name)] = input.value.trim();
  field.value = listText(shown.entries[name]);
  if (name === "storey_height_mm") form.elements.ground_storey_height_mm.value = ""; // the list starts with it
  reveal(field);
  tellForm(field);
}

function typedOpening() {
  const [, number, percent] = $("#opening").value.trim().replace(",", ".").match(/^(\d*\.?\d+)\s*(%?)$/) ?? [];
  const share = Number((number / (percent ? 100 : 1)).toFixed(4));
  return share > 0 && share <= 0.9 ? String(share) : null;
}

function editPanel() {
  const kind = editor.elements.kind.value;
  const setting = kind === "opened" ? typedOpening() : kind;
  $("#opening-field").hidden = kind !== "opened";
  $("#opening-error").hidden = setting !== null;
  if (setting === null) return;
  const panels = panelsOfForm();
  if (form.elements.masonry.value === "no-wall" && kind !== "empty") {
    // The first wall of a bare frame needs a masonry, which must not fill the other panels.
    form.elements.masonry.value = USUAL_MASONRY;
    shown.walls.forEach((bays, storey) => bays.forEach((_, bay) => panels.set(`${storey + 1}-${bay + 1}`, "empty")));
  }
  writePanels(panels.set(`${chosen.storey}-${chosen.bay}`, setting));
  tellForm(form.elements.panels);
}

function fillEditor() {
  const opening = chosen ? shown.walls[chosen.storey - 1]?.[chosen.bay - 1] : undefined;
  editor.hidden = opening === undefined;
  for (const panel of document.querySelectorAll("#drawing .panel")) {
    panel.classList.toggle("chosen", !editor.hidden && panel.dataset.storey === chosen.storey && panel.dataset.bay === chosen.bay);
  }
  if (editor.hidden) return;
  $("#panel-name").textContent = `Panel in storey ${chosen.storey}, bay ${chosen.bay}`;
  $("#storey-name").textContent = `Storey ${chosen.storey}`;
  editor.elements.kind.value = opening === null ? "empty" : opening ? "opened" : "solid";
  $("#opening-field").hidden = !opening;
  const texts = entryInputs.map((input) => [input, shown.entries[input.dataset.entryOf][positionFor(input.dataset.entryOf)]]);
  for (const [input, text] of [...texts, [$("#opening"), opening || USUAL_OPENING]]) {
    if (input !== document.activeElement) input.value = text;
  }
  if ($("#opening") !== document.activeElement) $("#opening-error").hidden = true;
}

function choose(panel) {
  if (!panel) return;
  panel.focus({ preventScroll: true });
  chosen = { ...panel.dataset };
  fillEditor();
  editor.scrollIntoView({ block: "nearest" });
}

export function showInEditor({ entries, walls }) {
  shown = { entries, walls };
  fillEditor();
}

export function showEditorErrors(errors = {}) {
  for (const node of editor.querySelectorAll("[data-error-of]")) showText(node, errors[node.dataset.errorOf]);
  const count = panelsOfForm().size;
  $("#set-panels").hidden = !count;
  $("#set-panels span").textContent = `What you set in the drawing holds for ${counted(count, "panel")}.`;
}

$("#drawing").addEventListener("click", ({ target }) => choose(target.closest(".panel")));
$("#drawing").addEventListener("keydown", (event) => {
  if (!["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  choose(event.target.closest(".panel"));
  $("[name=kind]:checked", editor).focus();
});
editor.addEventListener("input", ({ target }) => (target.dataset.entryOf ? editEntry(target) : editPanel()));
editor.addEventListener("submit", (event) => event.preventDefault());
$("#close-editor").addEventListener("click", () => {
  chosen = null;
  fillEditor();
});
$("#set-panels button").addEventListener("click", () => {
  writePanels([]);
  tellForm(form.elements.panels);
});
// A later word about all walls, or all of the ground storey, wins over single panels.
form.addEventListener("input", ({ target }) => {
  const panels = [...panelsOfForm()];
  if (target.name === "masonry" && target.value === "no-wall") writePanels([]);
  if (target.name === "open_ground_storey" && target.checked) writePanels(panels.filter(([place]) => !place.startsWith("1-")));
});
