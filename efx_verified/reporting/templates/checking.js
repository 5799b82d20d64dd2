"use strict";
// Runs the checker in a worker, and shows its answers. A certificate's text only ever becomes a text node.
const byId = (id) => document.getElementById(id);
const source = URL.createObjectURL(new Blob([byId("worker").textContent], { type: "text/javascript" }));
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

function fillList(id, sentences = []) {
  byId(id).hidden = !sentences.length;
  byId(id).querySelector("ul").replaceChildren(...sentences.map((sentence) => element("li", sentence)));
}

const seeWarnings = ({ length }) => `Read the warning${length > 1 ? "s" : ""} below`;

// A cell is a text, or a list of names.
function cell(tag, content) {
  const names = [content].flat().map((name, k, all) => name + (k + 1 < all.length ? "," : ""));
  const whole = (name) => Object.assign(element("bdi", name), { className: name.length <= SHORT_NAME ? "whole-name" : "" });
  return element(tag, ...names.flatMap((name, k) => (k ? [" ", whole(name)] : [whole(name)])));
}

const row = (tag, cells) => element("tr", ...cells.map((content) => cell(tag, content)));

const sections = []; // by the number of the table that each shows

function askFor(table, start) {
  worker.postMessage({ table, start, wanted: byId("find")?.value ?? "" });
}

function addTable({ title, headings }, table, place = byId("tables")) {
  const section = (sections[table] = byId("listing").content.firstElementChild.cloneNode(true));
  section.querySelector("h2").textContent = title;
  section.querySelector("thead").append(row("th", headings));
  place.append(section);
  askFor(table, 0);
}

function showRows({ table, start, rows, total, most }) {
  const find = (selector) => sections[table].querySelector(selector);
  const [first, last, all] = [start + 1, start + rows.length, total].map((k) => k.toLocaleString("en"));
  find("tbody").replaceChildren(...rows.map((texts) => row("td", texts)));
  find(".key").textContent = total ? `Rows ${first} to ${last} of ${all}` : "No rows";
  find(".controls").hidden = total > 0 && total <= most;
  for (const [button, target] of [[find(".earlier"), start - most], [find(".later"), start + most]]) {
    button.disabled = target < 0 || target >= total;
    button.onclick = () => askFor(table, target);
  }
}

// `hear` gets every answer but a table's rows, and the worker's failure as an answer with no code.
function startWorker(request, hear) {
  const mine = (worker = new Worker(source));
  mine.onerror = (event) => hear({ line: `the checker stopped. ${event.message ?? ""}`, tables: [] });
  mine.onmessage = ({ data }) => mine === worker && (data.rows ? showRows : hear)(data);
  mine.postMessage(request);
}

// From the page's file field, or dropped anywhere on it.
function takeFiles(take) {
  byId("file").onchange = ({ target }) => {
    take([...target.files]);
    target.value = ""; // so that the same file can be chosen again once it has changed
  };
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    take([...event.dataTransfer.files]);
  };
}
