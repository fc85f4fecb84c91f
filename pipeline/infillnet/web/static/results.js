// One answer of the server in words.
import { $, element, figure, showText, words } from "./common.js";

const MOST_DIFFERENCES = 5;
const MECHANISMS = { storey_sway: "one storey sways", multi_storey_sway: "several storeys sway", overturning: "overturning" };
const range = (low, high) => (low === null ? "not known" : `${figure(low, 2)} to ${figure(high, 2)} kN`);
const warns = (card, ...codes) => card.warnings.some(({ code }) => codes.includes(code));
const terms = (lines) => lines.flatMap(([name, value]) => [element("dt", name), element("dd", value)]);
const solved = ({ result }) => (result?.capacity_kn ? result : null);
const valueText = ({ value, unit }) => `${value} ${unit}`.trim();

function facts(card) {
  const row = card.result;
  // An analysis that stopped early gives the end of its curve for the limit states that it did not reach.
  const endMm = warns(card, "lower_bounds") ? card.curve.whole.at(-1)[0] : Infinity;
  const roof = (mm) => `${mm >= endMm ? "at least " : ""}${figure(mm, 2)} mm`;
  return [
    ["Real peak, in 9 of 10 lab tests", range(row.real_peak_low_kn, row.real_peak_high_kn)],
    ["Failing storey", row.failing_storey],
    ["Mechanism", MECHANISMS[row.mechanism]],
    ["Fundamental period", `${figure(row.period_s, 2)} s`],
    ["Roof sway at the peak", `${figure(row.displacement_mm, 2)} mm`],
    ["… at damage limitation (DL)", roof(row.damage_limitation_mm)],
    ["… at significant damage (SD)", roof(row.significant_damage_mm)],
    ["… at near collapse (NC)", roof(row.near_collapse_mm)],
  ];
}

// What the large figure is.
function heading(card) {
  if (!solved(card)) return "No peak load";
  const what = warns(card, "no_peak", "peak_not_passed") ? "Largest base shear reached" : "Peak base shear";
  return card.result.failure_mode === "column_shear" ? `${what}, if no column fails in shear` : what;
}

function shearSentence(row) {
  const what = row.shear_cause === "strut_thrust" ? "may be sheared by a wall's thrust" : "fails in shear";
  return `in ${row.shear_place} ${what} at a base shear of ${figure(row.column_shear_kn)} kN`;
}

function showPeak(peak) {
  const row = solved(peak);
  const alerts = peak.refused ? [peak.refused] : [];
  if (row?.failure_mode === "column_shear") {
    const advice = row.shear_cause === "strut_thrust" ? "The curve and the sways do not allow for that." : "Count on no more than that.";
    alerts.push(`Brittle: ${shearSentence(row)}, before this peak. ${advice}`);
  }
  $("#peak h2").textContent = heading(peak);
  showText($("#peak .alert"), alerts.join("\n"));
  $("#peak .figure").textContent = row ? `${figure(row.capacity_kn)} kN` : "";
  $("#peak dl").replaceChildren(...terms(row ? facts(peak) : []));
  const others = (peak.warnings ?? []).filter(({ code }) => code !== "column_shear_first");
  $("#peak .warnings").replaceChildren(...others.map(({ message }) => element("li", message)));
}

function relationToPeak(first, peak) {
  const share = `${Math.round((100 * first.capacity_kn) / peak.capacity_kn)} % of the peak.`;
  if (first.failure_mode !== "column_shear") return `${share} That is first damage; the frame goes on to carry more.`;
  const pushover = peak.shear_place ? `finds a shear failure at ${figure(peak.column_shear_kn)} kN` : "finds no shear failure";
  return `${share} That check sets the stirrups alone against a wall's whole thrust. The pushover also counts the concrete, takes half the thrust, and ${pushover}.`;
}

function showFirstFailure(card, peak) {
  const row = solved(card);
  if (!row) return $("#first_failure").replaceChildren(card.refused && `The load at the first failure is not given. ${card.refused}`);
  $("#first_failure").replaceChildren(
    `By a linear truss that is loaded at the roof, the first failure is ${words(row.failure_mode)} at `,
    element("b", `${figure(row.capacity_kn)} kN`),
    `, ${relationToPeak(row, peak.result)}`,
  );
}

function marksSentence(row, limiting) {
  if (!row) return "";
  const yellow = `Yellow: storey ${row.failing_storey}, which fails.`;
  const red = row.shear_place && `Red: ${shearSentence(row)}${row.failure_mode === "column_shear" ? "" : ", after the peak"}.`;
  const violet = limiting && `Violet: near collapse comes by ${limiting}.`;
  return [yellow, violet, red].filter(Boolean).join(" ");
}

function showUsed(used) {
  const lines = used.map((line) => [line.label, `${valueText(line)}${line.origin ? ` (${line.origin})` : ""}`]);
  $("#used dl").replaceChildren(...terms(lines));
}

export function showAnswer(answer, query) {
  const focused = document.activeElement.closest(".panel")?.dataset;
  $("#drawing").innerHTML = answer.drawing;
  if (focused) $(`.panel[data-storey="${focused.storey}"][data-bay="${focused.bay}"]`)?.focus({ preventScroll: true });
  $("#marks").textContent = marksSentence(solved(answer.peak), answer.limiting_cause);
  showPeak(answer.peak);
  showFirstFailure(answer.first_failure, answer.peak);
  showUsed(answer.used);
  for (const [name, card] of [["peak", answer.peak], ["first-failure", answer.first_failure]]) {
    Object.assign($(`#${name}-sheet`), { href: `sheet/${name}?${query}`, hidden: !solved(card) });
  }
}

const valuesByLabel = ({ used }) => new Map(used.map((line) => [line.label, valueText(line)]));

// A value that only one frame uses, as for its first failure, is no difference.
function differences(kept, now) {
  const before = valuesByLabel(kept);
  const after = valuesByLabel(now);
  const labels = [...before.keys()].filter((label) => after.has(label) && before.get(label) !== after.get(label));
  const shown = labels.slice(0, MOST_DIFFERENCES).map((label) => `${label}: ${before.get(label)}`);
  const more = labels.length > shown.length ? `; and ${labels.length - shown.length} more` : "";
  return labels.length ? `The kept one has ${shown.join("; ")}${more}.` : "Change the form to compare.";
}

// `kept` is an answer, the error in its place, or nothing.
export function showComparison(kept, now) {
  $("#kept").hidden = !kept;
  if (!kept) return;
  const [before, after] = [kept, now].map(({ peak }) => peak && solved(peak));
  if (!before) return $("#kept span").replaceChildren(`The kept frame has no result. ${kept.message ?? ""}`);
  const change = after ? Math.round(100 * (after.capacity_kn / before.capacity_kn - 1)) : 0;
  const relation = change ? `; this frame has ${Math.abs(change)} % ${change > 0 ? "more" : "less"}` : "";
  const brittle = before.failure_mode === "column_shear" ? ` The kept one is brittle: ${shearSentence(before)}.` : "";
  $("#kept span").replaceChildren(
    "The kept frame has a peak of ",
    element("b", `${figure(before.capacity_kn)} kN`),
    `${relation}.${brittle} ${differences(kept, now)}`,
  );
}
