// Spreadsheets go to the server and come back with results. Each keeps its own line, which says what was asked.
import { $, button, counted, element, post, words } from "./common.js";

const FORMATS = { xlsx: "xlsx", xls: "xlsx", ods: "xlsx", tsv: "tsv", json: "json", jsonl: "jsonl", parquet: "parquet" };

function summary({ rows, warnings: { bad_row: bad = 0, ...others } }) {
  const counts = Object.entries(others).map(([code, count]) => `${counted(count, "row")} with the warning “${words(code)}”`);
  const calculated = bad ? `${bad.toLocaleString("en")} of ${counted(rows, "row")} could not be calculated` : `${counted(rows, "row")} calculated`;
  return `${[calculated, ...counts].join("; ")}.${bad || counts.length ? " Its column “warnings” says more." : ""}`;
}

function offerSheets(file, model, line, sheets) {
  const choose = (sheet) => {
    line.focus(); // the buttons go away
    calculate(file, model, line, sheet);
  };
  const buttons = sheets.flatMap((sheet) => [" ", button(sheet, () => choose(sheet))]);
  line.tabIndex = -1;
  line.replaceChildren(`${file.name} has several sheets with frames. Which one do you mean?`, ...buttons);
}

async function calculate(file, model, line, sheet) {
  const [, stem, ending] = file.name.match(/^(.*?)(?:\.(\w+))?$/s);
  const format = FORMATS[ending?.toLowerCase()] ?? "csv";
  const query = new URLSearchParams({ model: model.value, format, same_dialect: true });
  if (sheet) query.set("sheet_name", sheet);
  const source = sheet ? `${file.name}, sheet ${sheet}` : file.name;
  line.textContent = `Calculating ${source} ...`;
  try {
    const response = await post(`api/table?${query}`, { body: file });
    const link = element("a", `${stem}-results.${format}`);
    Object.assign(link, { href: URL.createObjectURL(await response.blob()), download: link.textContent });
    const rows = JSON.parse(response.headers.get("Infillnet-Rows"));
    const notes = JSON.parse(response.headers.get("Infillnet-Notes")).map((note) => element("p", `Note: ${note}`, "hint"));
    line.replaceChildren(link, ` has the ${model.text} of ${source}: ${summary(rows)}`, ...notes);
    line.classList.toggle("alert", "bad_row" in rows.warnings);
    link.click();
  } catch (error) {
    line.className = "alert";
    if (error.sheets) offerSheets(file, model, line, error.sheets);
    else line.textContent = `${source} was not calculated: ${error.message}`;
  }
  line.scrollIntoView({ block: "nearest" });
}

async function upload(files) {
  const [model] = $("#model").selectedOptions;
  const lines = files.map(({ name }) => element("li", `${name} is waiting.`));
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
