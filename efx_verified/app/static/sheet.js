// Step 2: the sheet, a page at a time, with each line's role and each doubt in its place.
import { button, byId, element, message } from "./dom.js";
import { counted, say } from "./words.js";

const ROLES = {
  values: "values", names: "names", header: "headings", ignore: "left out", choice: "choice", copies: "copies",
  seats: "{seats}", load: "how many each takes", conflict: "conflicts", entitlement: "share",
};
const PAGE = { row: 50, column: 20 };
const first = { row: 0, column: 0 };
let view = null;
let change = null;

export function fromTheTop() {
  first.row = first.column = 0;
}

// A message's text, with a button for each remedy that it names.
export function worded(parts) {
  const last = parts.length - 1;
  return parts.map((part, k) => {
    if (typeof part !== "string") return button(part.label, () => change(part));
    return k === last && !/[.?!]$/.test(part) ? `${part}.` : part;
  });
}

const remarks = () => (view.error ? [view.error] : view.doubts);
const remark = (entry, ...more) =>
  view.error ? message("bad", "✗ Not read:", ...worded(entry.parts), ...more) : message("doubt", "⚠ Check:", ...worded(entry.parts), ...more);

function listed({ count, names }, side) {
  const rest = count > 4 ? ` and ${(count - 4).toLocaleString("en")} more` : "";
  return `${counted(count, side)} (${names.slice(0, 4).join(", ")}${rest})`;
}

export function showWaiting() {
  byId("reading").replaceChildren("Reading…");
  byId("pages").replaceChildren();
  byId("sheet-controls").hidden = byId("sheet-frame").hidden = true;
}

export function showReading(latest, onChange) {
  [view, change] = [latest, onChange];
  const { grid, agents, goods, notes } = view;
  const shown = remarks().map((entry) => remark(entry, grid && ("row" in entry || "column" in entry) && button("Show", () => goTo(entry))));
  if (!view.error) {
    const summary = `${listed(agents, "agent")} and ${listed(goods, "good")}.`;
    const how = notes.length > 0 && element("div", { className: "quiet" }, "How: ", ...worded(notes));
    shown.unshift(message("good", "✓ Read as", summary, how));
  }
  byId("reading").replaceChildren(...shown);
  byId("sheet-controls").hidden = !grid?.roles && !view.error;
  byId("swap").disabled = Boolean(grid?.layout) && grid.layout.shape !== "matrix";
  if (grid?.layout) byId("cells").value = grid.layout.cells;
  draw();
  const [frame, marked] = [byId("sheet-frame"), byId("sheet").querySelector(".marked")];
  if (marked) frame.scrollLeft += Math.max(0, marked.getBoundingClientRect().right - frame.getBoundingClientRect().right + 20);
}

function goTo({ row = 0, column = 0 }) {
  Object.assign(first, { row: row - (row % PAGE.row), column: column - (column % PAGE.column) });
  draw();
  const cell = byId(`cell ${row} ${column}`);
  cell?.scrollIntoView({ block: "center", inline: "center" });
  (cell && Object.assign(cell, { tabIndex: -1 }))?.focus({ preventScroll: true });
}

function roleOf(axis, at) {
  const line = `${axis} ${axis === "row" ? view.grid.numbers[at] : at + 1}`;
  const [role, why] = view.grid.roles[line] ?? [view.grid.layout ? "values" : "", ""];
  return { line, role, why };
}

function roleChooser(axis, at) {
  const { line, role, why } = roleOf(axis, at);
  const offered = { [role]: { goods: "{goods}", pin: "promises", least: "the fewest" }[role] ?? "?", ...ROLES };
  const options = Object.entries(offered).map(([value, label]) => element("option", { value, selected: value === role }, say(label)));
  const select = element("select", { id: line, ariaLabel: `Role of ${line}`, title: why }, ...options);
  select.onchange = () => change({ roles: { [line]: select.value } });
  return element("th", { scope: axis === "row" ? "row" : "col" }, element("label", {}, element("span", {}, line.split(" ")[1]), select));
}

function styleOf(row, column) {
  if (!view.grid.roles) return row && column ? "" : "heading";
  const roles = [roleOf("row", row).role, roleOf("column", column).role];
  if (roles.includes("ignore")) return "left-out";
  if (roles.some((role) => ["header", "names", "goods"].includes(role))) return "heading";
  return roles.every((role) => ["values", "choice", ""].includes(role)) ? "" : "term";
}

function draw() {
  const { grid } = view;
  const focused = document.activeElement.id;
  byId("sheet-frame").hidden = !grid;
  if (!grid) return byId("pages").replaceChildren();
  const sizes = { row: grid.rows.length, column: grid.rows[0].length };
  const [rows, columns] = ["row", "column"].map((axis) => {
    if (first[axis] >= sizes[axis]) first[axis] = 0;
    return Array.from({ length: Math.min(PAGE[axis], sizes[axis] - first[axis]) }, (_, k) => first[axis] + k);
  });
  // A doubt about a whole line stands at the line's heading.
  const headingRow = rows.find((row) => grid.roles && roleOf("row", row).role === "header") ?? rows[0];
  const nameColumn = columns.find((column) => grid.roles && roleOf("column", column).role === "names") ?? columns[0];
  const placed = remarks().filter((entry) => "row" in entry || "column" in entry);
  const cell = (row, column) => {
    const here = placed.filter((entry) => (entry.row ?? headingRow) === row && (entry.column ?? nameColumn) === column);
    const content = element("span", { className: styleOf(row, column) }, grid.rows[row][column]);
    const className = `${styleOf(row, column) === "heading" ? "heading" : ""} ${here.length ? "marked" : ""}`;
    return element("td", { id: `cell ${row} ${column}`, className }, content, ...here.map((entry) => remark(entry)));
  };
  const line = (row) => element("tr", {}, Boolean(grid.roles) && roleChooser("row", row), ...columns.map((column) => cell(row, column)));
  const head = grid.roles ? [element("tr", {}, element("th", {}, "Role"), ...columns.map((at) => roleChooser("column", at)))] : [];
  byId("sheet").replaceChildren(element("thead", {}, ...head), element("tbody", {}, ...rows.map(line)));
  const cut = grid.is_cut ? [element("span", { className: "quiet" }, "The rest is read, but too large to show.")] : [];
  byId("pages").replaceChildren(...pager("row", rows, sizes.row), ...pager("column", columns, sizes.column), ...cut);
  if (focused) byId(focused)?.focus();
}

function pager(axis, shown, size) {
  if (size <= PAGE[axis]) return [];
  const turn = (label, step) => {
    const target = first[axis] + step;
    const made = button(`${label} ${axis}s`, () => ((first[axis] = target), draw()));
    return Object.assign(made, { id: `${label} ${axis}s`, disabled: target < 0 || target >= size });
  };
  const where = element("span", { className: "quiet" }, `${shown[0] + 1} to ${shown.at(-1) + 1} of ${size.toLocaleString("en")}`);
  return [turn("Earlier", -PAGE[axis]), where, turn("Later", PAGE[axis])];
}
