// Step 1: the table that is typed in, with a row for each thing and a column for each person.
import { all, button, byId, element } from "./dom.js";
import { job } from "./store.js";

export const EXAMPLE = [
  ["", "Ana", "Ben", "Cy"],
  ["Piano", "45", "50", "10"],
  ["Clock", "10", "5", "30"],
  ["Painting", "20", "20", "25"],
  ["Books", "15", "5", "5"],
  ["Garden tools", "0", "12", "18"],
  ["Tea set", "10", "8", "12"],
];
const table = byId("typed");
const deleted = []; // the table before each deletion since she last typed
let change = null;

const inputAt = (row, column) => byId(`typed ${row} ${column}`);

// Roles go by position, so they cannot outlast a deletion.
function reshape(typed, row, column, isDeletion = false) {
  if (isDeletion) deleted.push(job.typed);
  change({ typed, roles: {} });
  drawTyped();
  inputAt(Math.min(row, typed.length - 1), Math.min(column, typed[0].length - 1))?.focus();
}

const addRow = (column) => reshape([...job.typed, job.typed[0].map(() => "")], job.typed.length, column);

function deleter(row, column) {
  const rest = () => (row ? job.typed.toSpliced(row, 1) : job.typed.map((cells) => cells.toSpliced(column, 1)));
  const made = button("✕", () => reshape(rest(), row, column, true));
  return Object.assign(made, { id: `delete ${row} ${column}`, disabled: (row ? job.typed : job.typed[0]).length < 3 });
}

function cell(value, row, column) {
  if (!row && !column) return element("th", {}, "");
  const isName = !row || !column;
  const input = element("input", { id: `typed ${row} ${column}`, value, placeholder: !row ? "Name" : !column ? "Thing" : "" });
  input.inputMode = isName ? "text" : "decimal";
  input.oninput = () => {
    deleted.length = 0;
    change({ typed: job.typed.with(row, job.typed[row].with(column, input.value)) }, true);
    label();
  };
  input.onkeydown = ({ key, shiftKey, isComposing }) => {
    if (key !== "Enter" || isComposing) return;
    const next = inputAt(row + (shiftKey ? -1 : 1), column);
    if (next) (next.focus(), next.select());
    else if (!shiftKey && !column && input.value.trim()) addRow(0);
    else if (!shiftKey) (inputAt(1, column + 1) ?? byId("add-thing")).focus();
  };
  return element(isName ? "th" : "td", {}, input);
}

// The buttons that delete stand after the cells, so that Tab runs along a row.
export function drawTyped() {
  const line = (cells, row) =>
    element("tr", {}, ...cells.map((text, column) => cell(text, row, column)), element("td", {}, row > 0 && deleter(row, 0)));
  const [head, ...body] = job.typed.map(line);
  const total = (column) => element("td", {}, element("output", { id: `total ${column}`, ariaLive: "off" }), " ", deleter(0, column));
  table.tHead.replaceChildren(head);
  table.tBodies[0].replaceChildren(...body);
  const totals = job.typed[0].slice(1).map((_, k) => total(k + 1));
  table.tFoot.replaceChildren(element("tr", {}, element("th", { scope: "row" }, "Total"), ...totals, element("td")));
  label();
}

// Each cell's name for a screen reader.
function label() {
  byId("restore").hidden = !deleted.length;
  for (const part of all("input, button", table)) {
    const [row, column] = part.id.split(" ").slice(1).map(Number);
    const [thing, person] = [job.typed[row][0] || `thing ${row}`, job.typed[0][column] || `person ${column}`];
    if (part.tagName === "BUTTON") part.title = part.ariaLabel = `Delete ${row ? thing : person}`;
    else part.ariaLabel = !row ? `Name of person ${column}` : !column ? `Name of thing ${row}` : `${thing}, to ${person}`;
  }
}

// They come from the reader that the solver uses, so the two cannot disagree about a number.
export function showTotals(totals = []) {
  const known = new Map(totals);
  for (const output of all("output", table)) {
    const column = Number(output.id.split(" ")[1]);
    const hasNumbers = job.typed.slice(1).some((row) => row[column].trim());
    output.value = hasNumbers ? (known.get(job.typed[0][column].trim().normalize()) ?? "?") : "0";
  }
}

// As CSV, without the rows and columns that are empty. None until there is a person and a thing.
export function typedFile() {
  const cells = job.typed.map((row) => row.map((text) => text.trim()));
  cells[0][0] = "Item";
  const rows = cells.filter((row) => row.some(Boolean));
  const used = rows.map((row) => row.filter((_, column) => rows.some((other) => other[column])));
  if (used.length < 2 || used[0].length < 2) return [];
  const quoted = (text) => (/[",;|\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return [{ name: "values.csv", blob: new Blob([used.map((row) => `${row.map(quoted).join(",")}\n`).join("")]) }];
}

export function startTyping(onChange) {
  change = onChange;
  byId("add-thing").onclick = () => addRow(0);
  byId("add-person").onclick = () => reshape(job.typed.map((row) => [...row, ""]), 0, job.typed[0].length);
  byId("restore").onclick = () => reshape(deleted.pop(), 1, 0);
}
