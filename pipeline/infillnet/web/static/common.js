// Text from the server is only ever set as text; the drawing holds nothing but numbers.
export const $ = (selector, within = document) => within.querySelector(selector);
export const figure = (value, digits = 3) => value.toLocaleString("en", { maximumSignificantDigits: digits, useGrouping: false });
export const words = (name) => name.replaceAll("_", " ");
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export function button(text, action, className = "") {
  const made = Object.assign(element("button", text, className), { type: "button" });
  made.addEventListener("click", action);
  return made;
}

export function showText(node, text) {
  node.textContent = text ?? "";
  node.hidden = !text;
}

// A refusal throws its reason, with what else the server says: its errors by field, or the sheets to choose from.
export async function post(path, options) {
  const response = await fetch(path, { method: "POST", ...options }).catch(() => {
    throw new Error("The server does not answer. Is infillnet serve still running?");
  });
  if (response.ok) return response;
  const { detail, ...more } = await response.json().catch(() => ({ detail: `The server failed with error ${response.status}.` }));
  throw Object.assign(new Error(detail), more);
}

export async function answerFor(query, signal) {
  const pairs = new URLSearchParams(query);
  const body = JSON.stringify(Object.fromEntries([...pairs.keys()].map((key) => [key, pairs.getAll(key)])));
  return (await post("api/form", { body, headers: { "Content-Type": "application/json" }, signal })).json();
}
