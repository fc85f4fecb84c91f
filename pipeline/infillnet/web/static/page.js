// Results follow the form. Text from the server is only ever set as text; the drawing holds nothing but numbers.
const $ = (selector, within = document) => within.querySelector(selector);
const form = $("#frame");
const figure = (value, digits = 3) => value.toLocaleString("en", { maximumSignificantDigits: digits, useGrouping: false });
const range = (low, high, unit) => (low === null ? "none" : `${figure(low, 4)} to ${figure(high, 4)} ${unit}`);
const sentence = (text) => text.replace(/^([a-z])(?=[a-z]* )/, (letter) => letter.toUpperCase());

function element(tag, text, attributes = null) {
  const made = attributes ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes ?? {})) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

function showAlert(node, text) {
  node.textContent = text;
  node.hidden = !text;
}

function facts(row) {
  const lines = [["Network's 95 % interval", range(row.capacity_low_kn, row.capacity_high_kn, "kN")]];
  if (row.method === "pushover") {
    const real = row.real_peak_low_kn === null ? "none" : `${figure(row.real_peak_low_kn, 2)} to ${figure(row.real_peak_high_kn, 2)} kN`;
    lines.push(["Range of 90 % of tests", real], ["First period", `${figure(row.period_s, 2)} s`]);
    lines.push(["Critical storey", row.critical_storey]);
    lines.push(["Mechanism", `${row.mechanism.replaceAll("_", " ")}; storey ${row.failing_storey} fails`]);
    lines.push(["Near collapse", `${figure(row.near_collapse_mm, 2)} mm`]);
  }
  return [...lines, ["Roof displacement", `${figure(row.displacement_mm, 2)} mm`], ["Failure mode", row.failure_mode.replaceAll("_", " ")]];
}

function showCard(card, { result, refused, meaning, warnings = [] }) {
  const outside = warnings.filter(({ code }) => code === "outside_domain");
  const alerts = refused ? [`This method does not apply: ${refused}`] : [];
  if (warnings.some(({ code }) => code === "column_shear_first")) {
    const what = result.shear_cause === "strut_thrust" ? "a strut may shear a column" : "a column fails in shear";
    alerts.push(`Brittle: in ${result.shear_place}, ${what} at ${figure(result.column_shear_kn)} kN, before this peak.`);
  }
  if (outside.length) {
    alerts.push("Outside what the network was trained on. Do not rely on this number.", ...outside.map(({ message }) => sentence(message)));
  }
  showAlert($(".alert", card), alerts.join("\n"));
  card.classList.toggle("unproven", outside.length > 0);
  const solved = result && result.capacity_kn !== null;
  $(".figure", card).textContent = solved ? `${figure(result.capacity_kn)} kN` : "";
  $("dl", card).replaceChildren(...(solved ? facts(result) : []).flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
  const others = warnings.filter(({ code }) => !["outside_domain", "column_shear_first"].includes(code));
  $(".warnings", card).replaceChildren(...others.map(({ message }) => element("li", sentence(message))));
  $(".meaning", card).textContent = meaning.replace("capacity_kn is", "this is");
}

function ticks(largest) {
  const decade = 10 ** Math.floor(Math.log10(largest / 5));
  const step = decade * [1, 2, 5, 10].find((factor) => largest / (decade * factor) <= 6);
  return Array.from({ length: Math.ceil(largest / step) + 1 }, (_, index) => index * step);
}

function showCurve({ result: row, curve }) {
  const shapes = [];
  const add = (tag, attributes, text = "") => shapes.push(element(tag, text, attributes));
  if (curve && row.capacity_kn && row.displacement_mm) {
    const across = ticks(Math.max(...curve.whole.map(([mm]) => mm)) * 1.05);
    const up = ticks(row.real_peak_high_kn ?? row.capacity_kn);
    const x = (mm) => 52 + (352 * mm) / across.at(-1);
    const y = (kn) => 232 - (208 * kn) / up.at(-1);
    const line = (kind, mm1, kn1, mm2, kn2) => add("line", { class: kind, x1: x(mm1), y1: y(kn1), x2: x(mm2), y2: y(kn2) });
    for (const mm of across) {
      line("grid", mm, 0, mm, up.at(-1));
      add("text", { x: x(mm), y: 246, "text-anchor": "middle" }, figure(mm));
    }
    for (const kn of up) {
      line("grid", 0, kn, across.at(-1), kn);
      add("text", { x: 46, y: y(kn) + 4, "text-anchor": "end" }, figure(kn));
    }
    add("text", { x: 404, y: 264, "text-anchor": "end" }, "roof displacement, mm");
    add("text", { x: 52, y: 14 }, "base shear, kN");
    if (row.real_peak_low_kn) line("range", row.displacement_mm, row.real_peak_low_kn, row.displacement_mm, row.real_peak_high_kn);
    const path = (kind, corners) => add("polyline", { class: kind, points: corners.map(([mm, kn]) => `${x(mm)},${y(kn)}`).join(" ") });
    path("beyond", curve.whole);
    path("reached", curve.reached);
    if (row.failure_mode === "column_shear") {
      const limit = row.column_shear_kn;
      line("shear", 0, limit, across.at(-1), limit);
      add("text", { x: 400, y: y(limit) + 14, "text-anchor": "end" }, "a column fails in shear");
    }
  }
  $("#curve").replaceChildren(...shapes);
}

async function post(path, options) {
  const response = await fetch(path, { method: "POST", ...options });
  if (!response.ok) throw new Error((await response.json()).detail);
  return response;
}

let pending = null;
async function update() {
  pending?.abort(); // a slow answer to an older form must not overwrite a newer one
  const { signal } = (pending = new AbortController());
  const frame = {};
  for (const input of form.querySelectorAll("input, select")) {
    if (input.type === "checkbox") frame[input.name] = input.checked;
    else if (input.value.trim()) frame[input.name] = input.value;
  }
  let answer = null;
  try {
    answer = await (await post("api/frame", { body: JSON.stringify(frame), headers: { "Content-Type": "application/json" }, signal })).json();
    showAlert($("#problem"), "");
  } catch (error) {
    if (signal.aborted) return;
    showAlert($("#problem"), error instanceof TypeError ? "The server does not answer. Is infillnet serve still running?" : error.message);
  }
  $("#cards").hidden = $("#pictures").hidden = !answer; // old numbers must not stand beside new inputs
  for (const input of form.querySelectorAll("input")) {
    input.placeholder = answer && input.name in answer.values ? figure(answer.values[input.name], 5) : "";
  }
  if (!answer) return;
  $("#drawing").innerHTML = answer.drawing;
  showCard($("#first_failure"), answer.first_failure);
  showCard($("#peak"), answer.peak);
  showCurve(answer.peak);
}

async function upload(file) {
  if (!file) return;
  const [, stem, ending] = file.name.match(/^(.*?)(?:\.(\w+))?$/);
  const formats = { xlsx: "xlsx", xls: "xlsx", ods: "xlsx", tsv: "tsv", json: "json", jsonl: "jsonl", parquet: "parquet" };
  const format = formats[ending?.toLowerCase()] ?? "csv";
  const status = $("#upload");
  status.className = "";
  status.textContent = `Calculating ${file.name} ...`;
  try {
    const response = await post(`api/table?model=${$("#model").value}&format=${format}&same_dialect=true`, { body: file });
    const link = element("a", `${stem}-results.${format}`);
    link.href = URL.createObjectURL(await response.blob());
    link.download = link.textContent;
    status.replaceChildren("Done: ", link, ". Read its column “warnings”; a bad row keeps its place and gives its reason there.");
    for (const note of JSON.parse(response.headers.get("Infillnet-Notes"))) status.append(element("br", ""), `Note: ${note}`);
    link.click();
  } catch (error) {
    status.className = "alert";
    status.textContent = error.message;
  }
}

let typing = null;
form.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(update, 120);
});
form.addEventListener("submit", (event) => event.preventDefault());
$("#file").addEventListener("change", async ({ target }) => {
  await upload(target.files[0]);
  target.value = "";
});
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    if (kind === "drop") upload(event.dataTransfer.files[0]);
  });
}
update();
