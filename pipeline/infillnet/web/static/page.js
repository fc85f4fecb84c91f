// The address holds the form and the kept frame, and the results follow both.
import { $, answerFor } from "./common.js";
import { showCurve } from "./curve.js";
import { showEditorErrors, showInEditor } from "./editor.js";
import { fillForm, form, queryOfForm, showErrors, showPlaceholders } from "./form.js";
import { showAnswer, showComparison } from "./results.js";
import "./upload.js";

const TYPING_PAUSE_MS = 120;
let keptQuery = null;
let lastKept = null; // its query and answer, so that an edit asks only for the form's frame
let lastEdited = null;
let pending = null;
let typing = null;

function markAsOld() {
  pending?.abort(); // a slow answer to an older form must not overwrite a newer one
  clearTimeout(typing);
  $("#results").classList.add("old");
  $("#old").hidden = $("#cards").hidden || $("#results").classList.contains("wrong");
}

function show(answer, kept, query) {
  showPlaceholders(answer.placeholders);
  showAnswer(answer, query);
  showComparison(kept, answer);
  showCurve(answer.peak, kept?.peak);
  showInEditor(answer);
  $("#cards").hidden = $("#pictures").hidden = false;
  $("#results").classList.remove("old");
}

async function answerForKept(signal) {
  const query = keptQuery;
  if (query === null) return null;
  if (lastKept?.query !== query) lastKept = { query, answer: await answerFor(query, signal) };
  return lastKept.answer;
}

async function update() {
  markAsOld();
  const { signal } = (pending = new AbortController());
  const query = queryOfForm();
  const asked = [answerFor(query, signal), answerForKept(signal)];
  const [answer, kept] = await Promise.all(asked.map((each) => each.catch((error) => error)));
  if (signal.aborted) return;
  const error = answer instanceof Error ? answer : null;
  showErrors(error);
  showEditorErrors(error?.fields);
  // After an error the numbers go. The drawing stays, faded, so that the edit can be put right in it.
  $("#results").classList.toggle("wrong", Boolean(error));
  $("#old").hidden = true;
  if (error) showPlaceholders();
  else show(answer, kept, query);
}

// Typing on in one field is one step of the history, so that Back undoes the whole value.
function writeAddress(edited) {
  const query = new URLSearchParams(queryOfForm());
  if (keptQuery !== null) query.set("kept", keptQuery);
  history[edited && edited === lastEdited ? "replaceState" : "pushState"](null, "", `?${query}`);
  lastEdited = edited;
}

function readAddress() {
  fillForm(location.search);
  keptQuery = new URLSearchParams(location.search).get("kept");
  lastEdited = null;
  update();
}

function keep(query) {
  keptQuery = query;
  writeAddress(null);
  update();
}

form.addEventListener("input", ({ target }) => {
  markAsOld();
  writeAddress(document.activeElement.matches("input:not([type])") ? [target.name, $("#panel-name").textContent].join() : null);
  typing = setTimeout(update, TYPING_PAUSE_MS);
});
form.addEventListener("submit", (event) => event.preventDefault());
$("#keep").addEventListener("click", () => keep(queryOfForm()));
$("#forget").addEventListener("click", () => keep(null));
$("#swap").addEventListener("click", () => {
  const query = queryOfForm();
  fillForm(keptQuery);
  keep(query);
});
$("#print").addEventListener("click", () => print());
addEventListener("popstate", readAddress);
addEventListener("pageshow", readAddress);
