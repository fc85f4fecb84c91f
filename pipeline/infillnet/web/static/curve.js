// The curve with its limit states, and behind it that of the kept frame.
import { $, figure } from "./common.js";

const LIMIT_STATES = { damage_limitation_mm: "DL", significant_damage_mm: "SD", near_collapse_mm: "NC" };
const LABEL_WIDTH = 22;

function ticks(largest) {
  const decade = 10 ** Math.floor(Math.log10(largest / 5));
  const step = decade * [1, 2, 5, 10, 20].find((factor) => largest / (decade * factor) <= 6);
  return Array.from({ length: Math.ceil(largest / step) + 1 }, (_, index) => index * step);
}

function loadAt(points, roof) {
  const next = points.findIndex(([mm]) => mm >= roof);
  if (next < 1) return points.at(next)[1];
  const [[mm1, kn1], [mm2, kn2]] = points.slice(next - 1);
  return kn1 + ((kn2 - kn1) * (roof - mm1)) / (mm2 - mm1);
}

class Chart {
  shapes = [];

  constructor(mostMm, mostKn) {
    this.across = ticks(mostMm);
    this.up = ticks(mostKn);
  }

  x = (mm) => 52 + (352 * mm) / this.across.at(-1);
  y = (kn) => 232 - (208 * kn) / this.up.at(-1);

  add(tag, attributes, text = "") {
    const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    shape.textContent = text;
    this.shapes.push(shape);
  }

  path(kind, ...points) {
    this.add("polyline", { class: kind, points: points.map(([mm, kn]) => `${this.x(mm)},${this.y(kn)}`).join(" ") });
  }

  axes() {
    for (const mm of this.across) {
      this.path("grid", [mm, 0], [mm, this.up.at(-1)]);
      this.add("text", { x: this.x(mm), y: 246, "text-anchor": "middle" }, figure(mm));
    }
    for (const kn of this.up) {
      this.path("grid", [0, kn], [this.across.at(-1), kn]);
      this.add("text", { x: 46, y: this.y(kn) + 4, "text-anchor": "end" }, figure(kn));
    }
    this.add("text", { x: 404, y: 264, "text-anchor": "end" }, "roof sway, mm");
    this.add("text", { x: 52, y: 14 }, "base shear, kN");
  }

  limitStates(row, points) {
    const labels = []; // a shear failure may put all three on one spot, and they then share a label
    for (const [name, short] of Object.entries(LIMIT_STATES)) {
      const [x, y] = [this.x(row[name]), this.y(loadAt(points, row[name]))];
      this.add("circle", { class: "limit", cx: x, cy: y, r: 3.5 });
      const last = labels.at(-1);
      if (last && x - last.x < LABEL_WIDTH * last.names.length && Math.abs(y - last.y) < 12) last.names.push(short);
      else labels.push({ x, y, names: [short] });
    }
    for (const { x, y, names } of labels) {
      this.add("text", { x: Math.min(x + 3, 418 - LABEL_WIDTH * names.length), y: y - 8 }, names.join(", "));
    }
  }
}

const hasCurve = (card) => Boolean(card?.curve && card.result.capacity_kn && card.result.displacement_mm);

export function showCurve(peak, kept) {
  $("#curve-figure").hidden = !hasCurve(peak);
  if (!hasCurve(peak)) return $("#curve").replaceChildren();
  const { result: row, curve } = peak;
  const others = hasCurve(kept) ? kept.curve.reached : [];
  const points = [...curve.whole, ...others];
  const mostKn = Math.max(row.real_peak_high_kn ?? 0, ...points.map(([, kn]) => 1.1 * kn));
  const chart = new Chart(1.05 * Math.max(...points.map(([mm]) => mm)), mostKn);
  chart.axes();
  if (row.real_peak_low_kn) chart.path("range", [row.displacement_mm, row.real_peak_low_kn], [row.displacement_mm, row.real_peak_high_kn]);
  if (others.length) {
    chart.path("kept", ...others);
    chart.add("text", { x: 404, y: 14, "text-anchor": "end" }, "grey: the kept frame");
  }
  chart.path("beyond", ...curve.whole);
  chart.path("reached", ...curve.reached);
  if (row.failure_mode === "column_shear") {
    chart.path("shear", [0, row.column_shear_kn], [chart.across.at(-1), row.column_shear_kn]);
    const what = row.shear_cause === "strut_thrust" ? "a wall may shear a column" : "a column fails in shear";
    chart.add("text", { x: 400, y: 227, "text-anchor": "end" }, `orange: ${what}`);
  }
  chart.limitStates(row, curve.whole);
  $("#curve").replaceChildren(...chart.shapes);
}
