// Each error stands at its field. The bar at the top stays in view, and leads there.
import { $, button, showText } from "./common.js";
import { openAtOpening } from "./editor.js";
import { dropStrays, fields, form, reveal, tellForm } from "./form.js";

const MOST_PANELS = 3;

function linkToField(field) {
  const target = field.type === "hidden" ? $("#set-panels button") : field;
  return button(field.dataset.label, () => target.focus(), "link");
}

function linkToPanel(place) {
  const [storey, bay] = place.split("-");
  return button(`the opening in storey ${storey}, bay ${bay}`, () => openAtOpening(storey, bay), "link");
}

function goOnWithForm() {
  dropStrays();
  form.elements.bays.focus(); // the button goes away
  tellForm(form.elements.panels);
}

function showBar(error, links) {
  const bar = $("#problem");
  showText(bar, links.length ? "There is no result until you correct: " : error?.message);
  bar.append(...links.flatMap((link, index) => [index ? "; " : "", link]));
  if (error?.fields?.address) bar.append(" ", button("Go on with the form as it stands", goOnWithForm));
}

export function showErrors(error) {
  const errors = error?.fields ?? {};
  const places = Object.keys(errors).filter((key) => /^\d+-\d+$/.test(key));
  const messages = { panels: errors[places[0]], ...errors };
  for (const field of fields) {
    const node = $(`#error-${field.name}`);
    if (node) showText(node, messages[field.name]);
    field.setAttribute("aria-invalid", field.name in errors);
  }
  const wrong = fields.filter(({ name }) => name in errors);
  wrong.forEach(reveal);
  showBar(error, [...wrong.map(linkToField), ...places.slice(0, MOST_PANELS).map(linkToPanel)]);
}
