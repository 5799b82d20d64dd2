// The page's state: the file and the choices. Any change reads the file again, and withdraws the old answer.
import { all, byId, choose, chosen, message } from "./dom.js";
import { askAbout, forgetKind, showTerms, termChoices } from "./kind.js";
import { clearOutcome, showOutcome } from "./outcome.js";
import { ask } from "./requests.js";
import { fromTheTop, showReading, showWaiting } from "./sheet.js";
import { EXAMPLE, fill, isBlank, typedFile } from "./typed.js";

const TYPING_PAUSE = 300; // milliseconds
let dropped = null;
let reading = {};
let roles = {};
let layout = null;
let running = new AbortController();

function currentFile() {
  const pasted = byId("pasted").value;
  if (chosen("source") === "typed") return typedFile();
  if (chosen("source") === "file") return dropped;
  return pasted.trim() ? new File([pasted], pasted.includes("\t") ? "values.tsv" : "values.txt") : null;
}

function choices(file) {
  const fields = all("[data-reading]").filter((field) => field.value).map((field) => [field.dataset.reading, field.value]);
  const scores = byId("scores").value.split(",").filter((pair) => pair.trim()).map((pair) => pair.split(/=(?!.*=)/));
  return {
    name: file.name,
    reading: { ...reading, ...Object.fromEntries(fields) },
    roles,
    scores: Object.fromEntries(scores.map(([word, value = ""]) => [word.trim(), value.trim()])),
    ignore_constraints: byId("ignore-constraints").checked,
    ...termChoices(),
  };
}

// Ends whatever the server is doing for this page.
function interrupt() {
  running.abort();
  running = new AbortController();
  byId("progress").hidden = byId("stop").hidden = true;
  return running.signal;
}

async function read(pause = 0) {
  const signal = interrupt();
  clearOutcome();
  termChoices();
  byId("solve").disabled = true;
  byId("see").ariaBusy = "true";
  await new Promise((resolve) => setTimeout(resolve, pause));
  if (signal.aborted) return;
  const file = currentFile();
  if (!file) return void (byId("see").hidden = byId("say").hidden = byId("work").hidden = true);
  if (byId("see").hidden) showWaiting();
  byId("see").hidden = false;
  const view = await ask("read", choices(file), file, signal);
  if (!view) return;
  layout = view.grid?.layout;
  showReading(view, change);
  byId("say").hidden = byId("work").hidden = Boolean(view.error);
  if (view.error) {
    byId("more-reading").open ||= view.error.parts.some((part) => part[0] === "“");
  } else {
    const [chores, kind] = [view.stated.includes("chores"), chosen("kind")];
    if (chores !== (kind === "chores")) choose("kind", chores ? "chores" : "things");
    if (askAbout(view) || kind !== chosen("kind")) return read();
    showTerms(view.terms);
    byId("solve").disabled = Boolean(view.terms.error);
  }
  byId("see").ariaBusy = "false";
}

function change(made) {
  roles = { ...roles, ...made.roles };
  for (const [name, value] of Object.entries(made.reading ?? {})) {
    const field = document.querySelector(`[data-reading=${name}]`);
    if (field) field.value = value;
    else reading[name] = value;
  }
  read();
}

function forgetReading() {
  [reading, roles] = [{}, {}];
  for (const field of all("[data-reading], #scores")) field.value = "";
  byId("ignore-constraints").checked = false;
  fromTheTop();
}

function bringFrom(source) {
  choose("source", source);
  for (const part of all("[data-source]")) part.hidden = part.dataset.source !== source;
  forgetReading();
  read();
}

function bringFile(file) {
  if (!file) return;
  if (file.name !== dropped?.name) forgetKind();
  dropped = file;
  bringFrom("file");
}

async function solve(more = {}) {
  const [seed, limit] = [byId("seed").value.trim(), Number(byId("time-limit").value || NaN)];
  if (!/^\d{1,15}$/.test(seed) || !Number.isFinite(limit)) {
    return clearOutcome(message("bad", "✗ Not solved:", "The lottery number must be a whole number, and the seconds a number."));
  }
  const solving = { seed: Number(seed), time_limit: limit, envy_free: byId("envy-free").checked, ...more };
  const [signal, file, start] = [interrupt(), currentFile(), performance.now()];
  byId("time-limit").value = solving.time_limit;
  clearOutcome();
  byId("progress").hidden = byId("stop").hidden = false;
  byId("doing").textContent = "starting";
  byId("elapsed").textContent = "";
  const clock = setInterval(() => (byId("elapsed").textContent = `${Math.round((performance.now() - start) / 1000)} s`), 1000);
  const asked = { ...choices(file), solving, wants_values: file !== dropped };
  const result = await ask("solve", asked, file, signal, (doing) => (byId("doing").textContent = doing));
  clearInterval(clock);
  if (!result) return;
  interrupt();
  showOutcome(result, solving, (next) => solve({ ...more, ...next }), file.name);
}

for (const radio of all("[name=source]")) radio.onchange = () => bringFrom(radio.value);
byId("file").onchange = ({ target }) => bringFile(target.files[0]);
byId("file").onclick = ({ target }) => (target.value = ""); // so that a file can be chosen again after a change
document.ondragover = (event) => event.dataTransfer.types.includes("Files") && event.preventDefault();
document.ondrop = (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  byId("file").files = event.dataTransfer.files;
  bringFile(event.dataTransfer.files[0]);
};
byId("example").onclick = () => {
  if (!isBlank() && !confirm("Replace the table that you typed with the example?")) return;
  fill(EXAMPLE);
  choose("kind", "things");
  bringFrom("typed");
};
for (const part of all("#pasted, #typed, #more-reading, [data-kind]")) part.addEventListener("input", () => read(TYPING_PAUSE));
byId("swap").onclick = () => change({ reading: { goods_in: layout?.goods_in === "rows" ? "columns" : "rows" } });
byId("cells").onchange = ({ target }) => change({ reading: { cells: target.value } });
byId("undo").onclick = () => (forgetReading(), read());
for (const radio of all("[name=kind]")) {
  radio.onchange = () => {
    if (radio.value === "chores") reading.cells = "costs";
    else if (layout?.cells === "costs") reading.cells = "values";
    else if (reading.cells === "costs") delete reading.cells;
    read();
  };
}
byId("solve").onclick = () => solve();
byId("stop").onclick = () => {
  interrupt();
  clearOutcome(message("doubt", "Stopped.", "Nothing is running now, and your choices are as you left them."));
  byId("solve").focus();
};
window.onbeforeunload = (event) => void ((!isBlank() || byId("pasted").value) && event.preventDefault());
