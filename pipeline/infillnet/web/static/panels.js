// The panels that were set in the drawing. A hidden field holds them, in the form that web/panels.py describes.
import { $, counted } from "./common.js";
import { countOf } from "./counts.js";
import { form, tellForm } from "./form.js";

const { masonry, panels, panels_aside: aside, open_ground_storey: openGround, infill_thickness_mm: thickness } = form.elements;
const NO_WALL = "no-wall";
const USUAL_MASONRY = $("option[selected]", masonry).value;
const EVERYWHERE = "*-*";
const GROUND = "1-*";
const MOST_NAMED = 3;

const isInGround = ([place]) => place.startsWith("1-");
const isWall = ([, setting]) => setting !== "empty";

// Pairs of a place and its setting.
function read(field) {
  const entries = field.value.split(/\s+/).filter(Boolean);
  return entries.map((entry) => entry.match(/^([^:]*):?(.*)$/).slice(1));
}

function write(field, entries) {
  field.value = [...new Map(entries)].map((entry) => entry.join(":")).join(" ");
}

// "solid", "empty" or the text of an opening. It is undefined for a panel that follows the form's infill.
export function settingOf(storey, bay) {
  if (masonry.value === NO_WALL) return "empty";
  const settings = new Map(read(panels));
  const setting = settings.get(`${storey}-${bay}`) ?? settings.get(`${storey}-*`) ?? settings.get(EVERYWHERE);
  return setting?.replaceAll("_", " ");
}

// A ground storey with a drawn wall is not open, though its other panels stay empty.
export function untickIfWalled() {
  const entries = read(panels);
  if (!openGround.checked || !entries.filter(isInGround).some(isWall)) return;
  openGround.checked = false;
  write(aside, []);
  write(panels, [[GROUND, "empty"], ...entries]);
}

// The first wall of a bare frame needs a masonry, which must not fill the other panels.
function prepareFirstWall() {
  const isBareByThickness = parseFloat(thickness.value) === 0 && !/[1-9]/.test(thickness.value);
  if (masonry.value !== NO_WALL && (!isBareByThickness || read(panels).some(isWall))) return;
  if (masonry.value === NO_WALL) masonry.value = USUAL_MASONRY;
  if (isBareByThickness) thickness.value = "";
  write(aside, []);
  write(panels, [[EVERYWHERE, "empty"]]);
}

export function setPanel(storey, bay, setting) {
  if (setting !== "empty") prepareFirstWall();
  write(panels, [...read(panels), [`${storey}-${bay}`, setting.trim().replace(/\s+/g, "_")]]);
  untickIfWalled();
  tellForm(panels);
}

// While the ground storey is open, its drawn panels wait.
export function followOpenGround(edited) {
  if (edited !== openGround) return;
  const entries = [...read(aside), ...read(panels)];
  write(aside, openGround.checked ? entries.filter(isInGround) : []);
  write(panels, openGround.checked ? entries.filter((entry) => !isInGround(entry)) : entries);
}

function description(entries) {
  const named = entries.slice(0, MOST_NAMED).map(([place, setting]) => {
    const [storey, bay] = place.split("-");
    return `storey ${storey}, bay ${bay} ${["solid", "empty"].includes(setting) ? `is ${setting}` : "has an opening"}`;
  });
  if (entries.length > MOST_NAMED) named.push(`you set ${counted(entries.length - MOST_NAMED, "more panel")}`);
  const settings = new Map(read(panels));
  if (settings.has(EVERYWHERE)) named.push("the rest is empty");
  else if (settings.has(GROUND)) named.push("the rest of storey 1 is empty");
  return named.length ? `As drawn, ${named.join("; ")}.` : "The panels that you drew lie outside this frame.";
}

function isInFrame([place]) {
  const [storey, bay] = place.split("-").map(Number);
  return storey <= countOf("storeys") && bay <= countOf("bays");
}

export function showPanels() {
  const isBare = masonry.value === NO_WALL;
  for (const field of form.querySelectorAll("[data-of-walls]")) field.disabled = isBare;
  $("#set-panels").hidden = !panels.value;
  $("#set-panels span").textContent = isBare
    ? "The panels that you drew return when you choose a masonry."
    : description(read(panels).filter(isInFrame));
}

$("#set-panels button").addEventListener("click", () => {
  // Walls that were drawn into a bare frame or an open storey leave it so again.
  const settings = new Map(read(panels));
  if (settings.has(EVERYWHERE)) masonry.value = NO_WALL;
  else if (settings.has(GROUND)) openGround.checked = true;
  write(panels, []);
  write(aside, []);
  masonry.focus(); // the button goes away
  tellForm(panels);
});
