// Takes the text of a field apart and puts it together again. Only the server reads what the entries mean.
// A list is an array with an item for each storey or bay, and an item is an array of texts for its columns or bays.
// An array of one stands for all.

// A comma between two digits may belong to a number.
const TOKENS = /([[\];]|(?<!\d),|,(?!\d))/;

const isInBrackets = (text) => text.startsWith("[") && text.endsWith("]");
const collapsed = (texts) => (new Set(texts).size > 1 ? texts : texts.slice(0, 1));
const joined = (texts) => texts.join("; ") + (texts.length > 1 && !texts.at(-1) ? ";" : "");

export const isList = (text) => text.includes(";") || text.trim().startsWith("[");

// The parts between the separators that lie in no brackets.
function split(text) {
  const parts = [""];
  let depth = 0;
  for (const token of text.split(TOKENS)) {
    if (token === "[") depth += 1;
    if (token === "]") depth -= 1;
    if (depth === 0 && [";", ","].includes(token)) parts.push("");
    else parts.push(parts.pop() + token);
  }
  if (parts.length > 1 && !parts.at(-1).trim()) parts.pop();
  return parts.map((part) => part.trim());
}

function partsInBrackets(text) {
  const inner = text.slice(1, -1);
  const parts = split(inner);
  return parts.length === 1 && !isList(inner) ? inner.split(",") : parts; // as in [4500,3000]
}

export function listOf(text) {
  if (!isList(text)) return [[text.trim()]];
  const parts = split(text);
  const items = parts.length === 1 && isInBrackets(parts[0]) ? partsInBrackets(parts[0]) : parts;
  return items.map((item) => (isInBrackets(item) ? partsInBrackets(item) : [item]));
}

// What was typed for one storey.
export function itemOf(text) {
  return split(text.replace(/[[\]]/g, ""));
}

export function listText(list) {
  const items = list.map(collapsed).map((item) => (item.length > 1 ? `[${joined(item)}]` : item[0]));
  const distinct = collapsed(items);
  return distinct.length === 1 && isInBrackets(distinct[0]) ? `[${distinct[0]}]` : joined(distinct);
}

// The array cut to this length, or filled up with its last element.
export function resized(array, length) {
  return Array.from({ length }, (_, index) => array[index] ?? array.at(-1));
}
