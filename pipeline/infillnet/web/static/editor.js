// Edits one panel, its storey and its bay. It has no values of its own: it shows those of the form, and writes into it.
import { $, showText } from "./common.js";
import { countOf } from "./counts.js";
import { form, reveal, tellForm } from "./form.js";
import { itemOf, listOf, listText, resized } from "./lists.js";
import { setPanel, settingOf } from "./panels.js";

const editor = $("#editor");
const opening = $("#opening");
const entryInputs = [...editor.querySelectorAll("[data-entry-of]")];
const groundHeight = form.elements.ground_storey_height_mm;
const USUAL_OPENING = "0.2";
let walls = null; // of the drawing: each panel's opening, or null where it is empty
let errors = {};
let chosen = null;

const runsOverBays = (name) => name === "bay_length_mm";
const positionFor = (name) => (runsOverBays(name) ? chosen.bay : chosen.storey) - 1;
const chosenPanel = () => chosen && $(`.panel[data-storey="${chosen.storey}"][data-bay="${chosen.bay}"]`);

// What an empty field stands for.
function usualText(name) {
  const ofSection = JSON.parse(form.elements.section.selectedOptions[0].dataset.brings ?? "{}");
  return String(ofSection[name] ?? form.elements[name].dataset.default ?? "");
}

// A field's items, one for each storey or bay.
function listInForm(name) {
  const list = resized(listOf(form.elements[name].value), countOf(runsOverBays(name) ? "bays" : "storeys"));
  if (name === "storey_height_mm" && groundHeight.value.trim()) list[0] = [groundHeight.value.trim()];
  return list;
}

function editEntry(input) {
  const name = input.dataset.entryOf;
  const field = form.elements[name];
  const list = listInForm(name).with(positionFor(name), itemOf(input.value));
  const isEmpty = list.flat().every((text) => !text);
  field.value = isEmpty ? "" : listText(list.map((item) => item.map((text) => text || usualText(name))));
  if (name === "storey_height_mm") groundHeight.value = ""; // the list starts with it
  reveal(field);
  tellForm(field);
}

function editPanel() {
  const kind = editor.elements.kind.value;
  setPanel(chosen.storey, chosen.bay, kind === "opened" ? opening.value : kind);
}

function settingInDrawing() {
  const share = walls?.[chosen.storey - 1]?.[chosen.bay - 1];
  if (share === null) return "empty";
  return share === 0 ? "solid" : share?.toString();
}

function showError(input, node, message) {
  showText(node, message);
  input.setAttribute("aria-invalid", Boolean(message));
}

function fillPanel(typedIn) {
  const setting = settingOf(chosen.storey, chosen.bay) ?? settingInDrawing();
  const isOpened = !["solid", "empty", undefined].includes(setting);
  for (const radio of editor.elements.kind) radio.checked = radio.value === (isOpened ? "opened" : setting);
  $("#opening-field").hidden = !isOpened;
  if (opening !== typedIn) opening.value = isOpened ? setting : USUAL_OPENING;
  showError(opening, $("#opening-error"), errors[`${chosen.storey}-${chosen.bay}`]);
}

function fillEntry(input, typedIn) {
  const name = input.dataset.entryOf;
  if (input !== typedIn) input.value = listInForm(name)[positionFor(name)].join("; ");
  input.placeholder = usualText(name);
  showError(input, $(`#editor-error-${name}`), errors[name]);
}

// `typedIn` keeps its text, so that nobody's typing is tidied under their hands.
export function fillEditor(typedIn = document.activeElement) {
  editor.hidden = !chosen || chosen.storey > countOf("storeys") || chosen.bay > countOf("bays");
  $(".panel.chosen")?.classList.remove("chosen");
  if (editor.hidden) return;
  chosenPanel()?.classList.add("chosen");
  $("#panel-name").textContent = `Panel in storey ${chosen.storey}, bay ${chosen.bay}`;
  $("#storey-name").textContent = `All of storey ${chosen.storey}`;
  $("#bay-name").textContent = `All of bay ${chosen.bay}`;
  fillPanel(typedIn);
  for (const input of entryInputs) fillEntry(input, typedIn);
}

export function showInEditor(drawnWalls, fieldErrors = {}) {
  walls = drawnWalls;
  errors = fieldErrors;
  fillEditor();
}

function open({ storey, bay }) {
  chosen = { storey: Number(storey), bay: Number(bay) };
  fillEditor(null);
  editor.scrollIntoView({ block: "nearest" });
}

export function openAtOpening(storey, bay) {
  open({ storey, bay });
  opening.focus();
}

function close() {
  const panel = chosenPanel() ?? form.elements.masonry;
  const isFocusElsewhere = form.contains(document.activeElement);
  chosen = null;
  fillEditor();
  if (!isFocusElsewhere) panel.focus();
}

$("#drawing").addEventListener("click", ({ target }) => {
  if (!target.matches(".panel")) return;
  target.focus({ preventScroll: true });
  open(target.dataset);
});
$("#drawing").addEventListener("keydown", (event) => {
  if (!["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  open(event.target.dataset);
  ($("[name=kind]:checked", editor) ?? editor.elements.kind[0]).focus();
});
editor.addEventListener("input", ({ target }) => (target.dataset.entryOf ? editEntry(target) : editPanel()));
editor.addEventListener("submit", (event) => event.preventDefault());
$("#close-editor").addEventListener("click", close);
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && !editor.hidden) close();
});
