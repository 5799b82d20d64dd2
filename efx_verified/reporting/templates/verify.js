"use strict";
// Hands a file to the worker, and shows its answers. A certificate's text only ever becomes a text node.
const byId = (id) => document.getElementById(id);
const source = URL.createObjectURL(new Blob([byId("worker").textContent], { type: "text/javascript" }));
const OUTCOMES = [
  ["yes", "✓ The certificate holds"],
  ["no", "✗ The certificate is rejected"],
  ["partly", "? No verdict: this file cannot be read as a certificate"],
];
const WEAKER = ["partly", "✓ The certificate holds, but its claim is a weaker one"];
const SHORT_NAME = 30; // characters, up to which a name is never broken across lines
const NO_VERDICT = ["partly", "? No verdict"];
let worker = null;

function say([style, headline], detail) {
  byId("verdict").className = `verdict ${style}`;
  byId("verdict").hidden = false;
  byId("headline").textContent = headline;
  byId("detail").textContent = detail;
}

function element(tag, ...content) {
  const node = document.createElement(tag);
  node.append(...content);
  return node;
}

function showFinePrint({ terms = [], warnings = [] }) {
  for (const [id, sentences] of Object.entries({ terms, warnings })) {
    byId(id).hidden = !sentences.length;
    byId(id).querySelector("ul").replaceChildren(...sentences.map((sentence) => element("li", sentence)));
  }
  byId("confirm").textContent = `Confirm that yours are right${terms.length ? ", and that you agreed to the terms above" : ""}.`;
}

function verdictOf({ code, weaker, terms, warnings }) {
  if (code !== 0) return OUTCOMES[code] ?? NO_VERDICT;
  const [style, headline] = weaker ? WEAKER : OUTCOMES[0];
  const within = headline.replace("holds", terms.length ? "holds within its terms" : "holds");
  return warnings.length ? ["partly", `${within}. Read the warning${warnings.length > 1 ? "s" : ""} below`] : [style, within];
}

// A cell is a text, or a list of names.
function cell(tag, content) {
  const names = [content].flat().map((name, k, all) => name + (k + 1 < all.length ? "," : ""));
  const whole = (name) => Object.assign(element("bdi", name), { className: name.length <= SHORT_NAME ? "whole-name" : "" });
  return element(tag, ...names.flatMap((name, k) => (k ? [" ", whole(name)] : [whole(name)])));
}

const row = (tag, cells) => element("tr", ...cells.map((content) => cell(tag, content)));

function askFor(table, start) {
  worker.postMessage({ table, start, wanted: byId("find").value });
}

function addTable({ title, headings }, table) {
  const section = byId("listing").content.firstElementChild.cloneNode(true);
  section.querySelector("h2").textContent = title;
  section.querySelector("thead").append(row("th", headings));
  byId("tables").append(section);
  askFor(table, 0);
}

function showRows({ table, start, rows, total, most }) {
  const find = (selector) => byId("tables").children[table].querySelector(selector);
  const [first, last, all] = [start + 1, start + rows.length, total].map((k) => k.toLocaleString("en"));
  find("tbody").replaceChildren(...rows.map((texts) => row("td", texts)));
  find(".key").textContent = total ? `Rows ${first} to ${last} of ${all}` : "No rows";
  find(".controls").hidden = total > 0 && total <= most;
  for (const [button, target] of [[find(".earlier"), start - most], [find(".later"), start + most]]) {
    button.disabled = target < 0 || target >= total;
    button.onclick = () => askFor(table, target);
  }
}

function check(files) {
  if (!files.length) return;
  worker?.terminate();
  byId("checked").hidden = true;
  byId("tables").replaceChildren();
  showFinePrint({});
  byId("find").value = "";
  if (files.length > 1) return say(NO_VERDICT, "Give one file at a time.");
  const file = files[0];
  const mine = (worker = new Worker(source));
  say(["waiting", "Checking…"], file.name);
  mine.onerror = (event) => say(NO_VERDICT, `${file.name}: the checker stopped. ${event.message ?? ""}`);
  mine.onmessage = ({ data }) => {
    if (mine !== worker) return;
    if (data.rows) return showRows(data);
    say(verdictOf(data), `${file.name}: ${data.line}.`);
    showFinePrint(data);
    byId("checked").hidden = !data.tables.length;
    data.tables.forEach(addTable);
  };
  mine.postMessage({ file });
}

byId("file").onchange = ({ target }) => {
  check([...target.files]);
  target.value = ""; // so that the same file can be chosen again once it has changed
};
byId("find").oninput = () => [...byId("tables").children].forEach((_, table) => askFor(table, 0));
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  check([...event.dataTransfer.files]);
};
