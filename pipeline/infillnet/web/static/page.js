// The address holds the form and the kept frame, and the editor and the results follow both.
import { $, answerFor, showText } from "./common.js";
import { fitLists } from "./counts.js";
import { showCurve } from "./curve.js";
import { fillEditor, showInEditor } from "./editor.js";
import { showErrors } from "./errors.js";
import { dropStrays, fillForm, form, lockGroundHeight, queryOfForm, showPlaceholders } from "./form.js";
import { followOpenGround, showPanels, untickIfWalled } from "./panels.js";
import { showAnswer, showComparison } from "./results.js";
import "./upload.js";

const TYPING_PAUSE_MS = 120;
const results = $("#results");
let keptQuery = null;
let lastKept = null; // its query and answer, so that an edit asks only for the form's frame
let lastEdited = null;
let drawnWalls = null;
let pending = null;
let typing = null;

function markAsOld() {
  pending?.abort(); // a slow answer to an older form must not overwrite a newer one
  clearTimeout(typing);
  results.classList.add("old");
  results.ariaBusy = true;
  if (drawnWalls && !results.classList.contains("wrong")) showText($("#old"), "Old result. The new one is on its way.");
}

function show(answer, kept, query) {
  drawnWalls = answer.walls;
  showPlaceholders(answer.placeholders);
  showAnswer(answer, query);
  showComparison(kept, answer);
  showCurve(answer.peak, kept?.peak);
  results.classList.remove("old", "wrong", "blank");
  showText($("#old"), "");
}

// The numbers go. After an edit the drawing stays, faded, so that the edit can be put right in it.
function showNoResult(isAfterEdit) {
  if (!isAfterEdit) drawnWalls = null;
  showPlaceholders();
  results.classList.add("wrong");
  results.classList.toggle("blank", !drawnWalls);
  showText($("#old"), drawnWalls && "No result. The drawing is old.");
}

async function answerForKept(signal) {
  const query = keptQuery;
  if (query === null) return null;
  if (lastKept?.query !== query) lastKept = { query, answer: await answerFor(query, signal) };
  return lastKept.answer;
}

async function update(isAfterEdit) {
  markAsOld();
  pending = new AbortController();
  const { signal } = pending;
  const query = queryOfForm();
  const asked = [answerFor(query, signal), answerForKept(signal)];
  const [answer, kept] = await Promise.all(asked.map((each) => each.catch((error) => error)));
  if (signal.aborted) return;
  const error = answer instanceof Error ? answer : null;
  showErrors(error);
  if (error) showNoResult(isAfterEdit);
  else show(answer, kept, query);
  showInEditor(drawnWalls, error?.fields);
  results.ariaBusy = false;
}

// Typing on in one field is one step of the history, so that Back undoes the whole value.
function writeAddress(edited) {
  const query = new URLSearchParams(queryOfForm());
  if (keptQuery !== null) query.set("kept", keptQuery);
  if (`?${query}` === location.search) return;
  history[edited && edited === lastEdited ? "replaceState" : "pushState"](null, "", `?${query}`);
  lastEdited = edited;
}

// Brings all that depends on the form in line with it. `edited` is a field, or null if the whole form has changed.
function followForm(edited) {
  fitLists(edited);
  followOpenGround(edited);
  lockGroundHeight();
  showPanels();
  fillEditor(edited && document.activeElement);
}

function loadFrame(query) {
  fillForm(query);
  untickIfWalled();
  followForm(null);
}

function readAddress() {
  const query = new URLSearchParams(location.search);
  keptQuery = query.get("kept");
  query.delete("kept", keptQuery); // a second one stays, and is asked about
  lastEdited = null;
  loadFrame(query);
  update(false);
}

function keep(query) {
  keptQuery = query;
  writeAddress(null);
  update(false);
}

form.addEventListener("input", ({ target }) => {
  dropStrays(target);
  followForm(target);
  markAsOld();
  const isTyping = document.activeElement.matches("input:not([type])");
  writeAddress(isTyping ? [target.name, $("#panel-name").textContent].join() : null);
  typing = setTimeout(update, TYPING_PAUSE_MS, true);
});
form.addEventListener("submit", (event) => event.preventDefault());
$("#keep").addEventListener("click", () => keep(queryOfForm()));
$("#forget").addEventListener("click", () => {
  $("#keep").focus(); // the button goes away
  keep(null);
});
$("#swap").addEventListener("click", () => {
  const query = queryOfForm();
  loadFrame(keptQuery);
  keep(query);
});
$("#print").addEventListener("click", () => print());
addEventListener("popstate", readAddress);
addEventListener("pageshow", readAddress);
