// Spreadsheets go to the server and come back with results. Each keeps its own line, which says what was asked.
import { $, counted, element, post } from "./common.js";

const FORMATS = { xlsx: "xlsx", xls: "xlsx", ods: "xlsx", tsv: "tsv", json: "json", jsonl: "jsonl", parquet: "parquet" };

function summary({ rows, warnings: { bad_row: bad = 0, ...others } }) {
  const counts = Object.entries(others).map(([code, count]) => `${counted(count, "row")} with ${code}`);
  const calculated = bad ? `${counted(bad, "bad row")} of ${rows.toLocaleString("en")} could not be calculated` : `${counted(rows, "row")}, none bad`;
  return `${[calculated, ...counts].join("; ")}.${bad || counts.length ? " The column “warnings” says why." : ""}`;
}

async function calculate(file, model, line) {
  const [, stem, ending] = file.name.match(/^(.*?)(?:\.(\w+))?$/s);
  const format = FORMATS[ending?.toLowerCase()] ?? "csv";
  try {
    const response = await post(`api/table?model=${model.value}&format=${format}&same_dialect=true`, { body: file });
    const link = element("a", `${stem}-results.${format}`);
    Object.assign(link, { href: URL.createObjectURL(await response.blob()), download: link.textContent });
    const rows = JSON.parse(response.headers.get("Infillnet-Rows"));
    const notes = JSON.parse(response.headers.get("Infillnet-Notes")).map((note) => element("p", `Note: ${note}`, "hint"));
    line.replaceChildren(link, ` has the ${model.text} of ${file.name}: ${summary(rows)}`, ...notes);
    line.classList.toggle("alert", "bad_row" in rows.warnings);
    link.click();
  } catch (error) {
    line.className = "alert";
    line.textContent = `${file.name} was not calculated: ${error.message}`;
  }
  line.scrollIntoView({ block: "nearest" });
}

async function upload(files) {
  const [model] = $("#model").selectedOptions;
  const lines = files.map(({ name }) => element("li", `Calculating ${name} ...`));
  $("#upload").prepend(...lines);
  lines[0]?.scrollIntoView({ block: "nearest" });
  for (const [index, file] of files.entries()) await calculate(file, model, lines[index]);
}

$("#file").addEventListener("change", ({ target }) => {
  upload([...target.files]);
  target.value = "";
});
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", kind === "dragover");
    if (kind === "drop") upload([...event.dataTransfer.files]);
  });
}
