// One answer of the server in words.
import { $, element, figure, showText, words } from "./common.js";

const MOST_DIFFERENCES = 5;
const range = (low, high, digits) => (low === null ? "none" : `${figure(low, digits)} to ${figure(high, digits)} kN`);
const terms = (lines) => lines.flatMap(([name, value]) => [element("dt", name), element("dd", value)]);
const solved = ({ result }) => (result?.capacity_kn ? result : null);
const valueText = ({ value, unit }) => `${value} ${unit}`.trim();

function facts(row) {
  return [
    ["Range of 90 % of tests", range(row.real_peak_low_kn, row.real_peak_high_kn, 2)],
    ["Roof at the peak", `${figure(row.displacement_mm, 2)} mm`],
    ["Damage limitation", `${figure(row.damage_limitation_mm, 2)} mm`],
    ["Significant damage", `${figure(row.significant_damage_mm, 2)} mm`],
    ["Near collapse", `${figure(row.near_collapse_mm, 2)} mm`],
    ["Mechanism", words(row.mechanism)],
    ["Failing storey", row.failing_storey],
    ["First period", `${figure(row.period_s, 2)} s`],
  ];
}

function shearSentence(row) {
  const what = row.shear_cause === "strut_thrust" ? "a strut's thrust may shear a column" : "a column fails in shear";
  return `in ${row.shear_place}, ${what} at ${figure(row.column_shear_kn)} kN`;
}

function showPeak(peak) {
  const row = solved(peak);
  const alerts = peak.refused ? [peak.refused] : [];
  if (row?.failure_mode === "column_shear") alerts.push(`Brittle: ${shearSentence(row)}, before this peak.`);
  showText($("#peak .alert"), alerts.join("\n"));
  $("#peak .figure").textContent = row ? `${figure(row.capacity_kn)} kN` : "";
  $("#peak dl").replaceChildren(...terms(row ? facts(row) : []));
  const others = (peak.warnings ?? []).filter(({ code }) => code !== "column_shear_first");
  $("#peak .warnings").replaceChildren(...others.map(({ message }) => element("li", message)));
}

function relationToPeak(first, peak) {
  if (!peak) return ".";
  if (first.capacity_kn >= peak.capacity_kn) return ". That is above the peak, because the method leaves out bending: rely on the peak.";
  const share = `, ${Math.round((100 * first.capacity_kn) / peak.capacity_kn)} % of the peak.`;
  if (first.failure_mode !== "column_shear") return `${share} That is first damage; the frame goes on to carry more.`;
  const pushover = peak.shear_place ? `finds it at ${figure(peak.column_shear_kn)} kN` : "finds no shear failure";
  return `${share} It sets the stirrups alone against a strut's whole thrust. The pushover also counts the concrete, takes half the thrust, and ${pushover}.`;
}

function showFirstFailure(card, peak) {
  const row = solved(card);
  if (!row) return $("#first_failure").replaceChildren(`The strut method gives no first failure. ${card.refused ?? ""}`);
  $("#first_failure").replaceChildren(
    `The strut method's first failure is ${words(row.failure_mode)} at `,
    element("b", `${figure(row.capacity_kn)} kN`),
    `${relationToPeak(row, solved(peak))} `,
    element("span", card.warnings.map(({ message }) => message).join(" "), "warnings"),
  );
}

function marksSentence(row, limiting) {
  if (!row) return "";
  const later = row.failing_storey === row.critical_storey ? "" : `; storey ${row.failing_storey} overtakes it later`;
  const yellow = `Yellow: storey ${row.critical_storey}, the critical one, drifts most at the peak${later}.`;
  const red = row.shear_place && `Red: ${shearSentence(row)}${row.failure_mode === "column_shear" ? "" : ", after the peak"}.`;
  const columns = limiting.length > 1 ? `columns ${limiting.join(", ")} allow` : `column ${limiting[0]} allows`;
  const violet = limiting.length && `Violet: in storey ${row.failing_storey}, ${columns} the least drift before near collapse.`;
  return [yellow, red, violet].filter(Boolean).join(" ");
}

function showUsed(used) {
  const lines = used.map((line) => [line.label, `${valueText(line)}${line.origin ? ` (${line.origin})` : ""}`]);
  $("#used dl").replaceChildren(...terms(lines));
}

export function showAnswer(answer, query) {
  const focused = document.activeElement.closest(".panel")?.dataset;
  $("#drawing").innerHTML = answer.drawing;
  if (focused) $(`.panel[data-storey="${focused.storey}"][data-bay="${focused.bay}"]`)?.focus({ preventScroll: true });
  $("#marks").textContent = marksSentence(solved(answer.peak), answer.limiting_columns);
  showPeak(answer.peak);
  showFirstFailure(answer.first_failure, answer.peak);
  showUsed(answer.used);
  for (const [name, card] of [["peak", answer.peak], ["first-failure", answer.first_failure]]) {
    Object.assign($(`#${name}-sheet`), { href: `sheet/${name}?${query}`, hidden: !solved(card) });
  }
}

function differences(kept, now) {
  const [before, after] = [kept, now].map(({ used }) => new Map(used.map((line) => [line.label, valueText(line)])));
  const labels = [...new Set([...before.keys(), ...after.keys()])].filter((label) => before.get(label) !== after.get(label));
  const shown = labels.slice(0, MOST_DIFFERENCES).map((label) => `${label}: ${before.get(label) ?? "none"}`);
  const more = labels.length > shown.length ? `; and ${labels.length - shown.length} more` : "";
  return labels.length ? `It has ${shown.join("; ")}${more}.` : "Change the form to compare.";
}

// `kept` is an answer, the error in its place, or nothing.
export function showComparison(kept, now) {
  $("#kept").hidden = !kept;
  if (!kept) return;
  const [before, after] = [kept, now].map(({ peak }) => peak && solved(peak));
  if (!before) return $("#kept span").replaceChildren(`The kept frame has no result. ${kept.message ?? ""}`);
  const change = after ? Math.round(100 * (after.capacity_kn / before.capacity_kn - 1)) : 0;
  const relation = change ? `; this frame has ${Math.abs(change)} % ${change > 0 ? "more" : "less"}` : "";
  const brittle = before.failure_mode === "column_shear" ? ` It is brittle: ${shearSentence(before)}.` : "";
  $("#kept span").replaceChildren(
    "The kept frame has a peak of ",
    element("b", `${figure(before.capacity_kn)} kN`),
    `${relation}.${brittle} ${differences(kept, now)}`,
  );
}
