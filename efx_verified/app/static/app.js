// Joins the steps. Any change to the job withdraws its result, and reads it again.
import { all, byId, choose, message, offer } from "./dom.js";
import { download } from "./downloads.js";
import { droppedFiles, showParts, withFiles } from "./files.js";
import { formatOf, jobFile, jobIn } from "./jobfile.js";
import { showKind } from "./kind.js";
import { clearOutcome, showOutcome } from "./outcome.js";
import { ask, filesInUse, solvingChoices } from "./requests.js";
import { fromTheTop, showReading, showWaiting } from "./sheet.js";
import { blank, clear, entry, isBlank, job, restore, update, withEntry } from "./store.js";
import { EXAMPLE, drawTyped, showTotals, startTyping } from "./typed.js";
import { useWords } from "./words.js";

const TYPING_PAUSE = 300; // milliseconds
const AS_FOUND = { reading: {}, roles: {}, ignore_constraints: false };
let view = { parts: [] }; // the latest reading
let version = 0; // of the job; an answer about an older one is dropped
let reads = Promise.resolve();
let reading = new AbortController();
let solving = new AbortController();

const notify = (...messages) => byId("notices").replaceChildren(...messages);

// An input's `data-field` is "seats", or "reading.decimal" for an entry.
function showFields() {
  choose("source", job.source);
  for (const part of all("[data-source]")) part.hidden = part.dataset.source !== job.source;
  for (const input of all("[data-field]")) {
    const [field, key] = input.dataset.field.split(".");
    const value = key ? entry(job[field], key) : job[field];
    if (input.type === "checkbox") input.checked = Boolean(value);
    else if (input.value !== value) input.value = value;
  }
  byId("keeping").hidden = isBlank();
  byId("set-aside").hidden = job.source === "file" || !job.files.length;
  byId("set-aside").textContent =
    job.source === "ask" ? "With nothing typed above, the ballot lists the things in your files." : "Your files are set aside while this is chosen.";
  const file = view.parts.find(({ use }) => use === "earlier")?.file;
  const time = job.earlier && new Date(job.earlier.time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  byId("earlier").hidden = !file && !job.earlier;
  byId("keeps").hidden = Boolean(file);
  byId("earlier-words").textContent = file ? `As little as possible of ${file} will change.` : `Change as little as possible of the result of ${time}`;
}

function stopSolving() {
  solving.abort();
  solving = new AbortController();
  byId("progress").hidden = byId("stop").hidden = true;
}

// Resolves to whether the job is ready to solve.
function change(changes, isTyping = false) {
  const withdrawn = job.result ? { result: null, earlier: job.result.has_lists === false ? job.earlier : job.result } : {};
  update({ fallback: {}, ...withdrawn, ...changes });
  if ("files" in changes) (reading.abort(), (reading = new AbortController()));
  return read(isTyping ? TYPING_PAUSE : 0);
}

// One at a time, since aborting one would cost the server what it has parsed.
async function read(pause = 0) {
  const mine = ++version;
  stopSolving();
  clearOutcome();
  showFields();
  byId("solve").disabled = true;
  byId("see").ariaBusy = "true";
  await new Promise((resolve) => setTimeout(resolve, pause));
  await reads;
  if (mine !== version) return false;
  if (job.source === "ask" || !filesInUse().length) return showNothing();
  if (byId("see").hidden) showWaiting();
  byId("see").hidden = false;
  const latest = await (reads = ask("read", { signal: reading.signal }));
  return mine === version && show(latest);
}

function showNothing() {
  if (!job.files.length) view = { parts: [] };
  byId("see").hidden = byId("say").hidden = byId("work").hidden = true;
  showParts([], change);
  showTotals();
  byId("see").ariaBusy = "false";
  return false;
}

function show(latest) {
  view = { parts: job.files.map(({ name }) => ({ path: name, file: name, use: "" })), ...latest };
  const answers = view.parts.find(({ use }) => use === "answers");
  const readFor = answers ? `${answers.path} ${filesInUse().find(({ name }) => name === answers.file).stamp ?? ""}` : "";
  if (latest.parts && readFor !== job.read_for) {
    // Her corrections were for other rows and columns, and would now mislead.
    const hadChanges = Object.keys({ ...job.reading, ...job.roles }).length || job.ignore_constraints;
    update({ read_for: readFor });
    fromTheTop();
    if (hadChanges) {
      byId("notices").append(message("doubt", "⚠ Check:", "these are other answers, so your changes in step 2 are undone."));
      return change(AS_FOUND);
    }
  }
  useWords(view.words);
  showFields();
  showParts(job.source === "file" ? view.parts : [], change);
  showTotals(view.totals);
  showReading(view, remedy);
  showKind(view, change);
  byId("more-reading").open ||= Boolean(view.error?.parts.some((part) => part[0] === "“"));
  byId("work").hidden = Boolean(view.error);
  byId("solve").disabled = Boolean(view.error ?? view.terms.error);
  byId("see").ariaBusy = "false";
  return !byId("solve").disabled;
}

// What a button in a message, or a menu of the sheet, adds to her choices.
function remedy(made) {
  const merged = ["reading", "roles", "uses"].filter((field) => made[field]).map((field) => [field, { ...job[field], ...made[field] }]);
  const cells = made.reading?.cells;
  change({ ...Object.fromEntries(merged), ...(cells && (cells === "costs") !== (job.kind === "chores") && { kind: "" }) });
}

async function solve(task = "solve") {
  const { seed, time_limit: limit } = solvingChoices();
  if (!Number.isSafeInteger(seed) || seed < 0 || !Number.isFinite(limit)) {
    return clearOutcome(message("bad", "✗ Not solved:", "The lottery number must be a whole number, and the seconds a number."));
  }
  stopSolving();
  clearOutcome();
  byId("progress").hidden = byId("stop").hidden = false;
  byId("doing").textContent = task === "solve" ? "Working" : "Checking the result that was kept";
  byId("elapsed").textContent = "";
  const start = performance.now();
  const clock = setInterval(() => (byId("elapsed").textContent = `${Math.round((performance.now() - start) / 1000)} s`), 1000);
  const result = await ask(task, { signal: solving.signal });
  clearInterval(clock);
  if (!result) return;
  stopSolving();
  if (task === "solve" || result.error) update({ result: result.blob && { blob: result.blob, time: new Date().toISOString() } });
  if (job.result) job.result.has_lists = Boolean(result.people);
  showOutcome(result, view, solveWith);
  if (task === "solve") byId("outcome").focus();
}

async function solveWith(changes) {
  byId("rules").drawnFor = null;
  if (await change(changes)) solve();
  else byId("terms").focus();
}

async function takeUp() {
  for (const id of ["rules", "places", "shares"]) byId(id).drawnFor = null;
  for (const field of ["places", "shares"]) byId(field).closest("details").open = Object.keys(job[field]).length > 0;
  drawTyped();
  if ((await read()) && job.result) solve("show");
}

const mayReplace = (what) => isBlank() || confirm(`Replace the job on this page with ${what}? If it is not saved, it is lost.`);

async function open(file) {
  try {
    const saved = await jobIn(file);
    if (!mayReplace(file.name)) return [message("doubt", "Not opened:", file.name)];
    update(saved);
    await takeUp();
    return [];
  } catch (error) {
    return [message("bad", "✗ Not opened:", `${file.name}: ${error.message}`)];
  }
}

async function bring(files) {
  const [others, notices] = [[], []];
  byId("bring").ariaBusy = "true";
  for (const file of files) {
    if (await formatOf(file).catch(() => null)) notices.push(...(await open(file)));
    else others.push(file);
  }
  if (!files.length) notices.push(message("bad", "✗ Not opened:", "that folder is empty."));
  const [changes, remarks] = await withFiles(others, view.parts);
  notify(...notices, ...remarks);
  if (others.length) await change({ ...changes, ...(job.result && { keeps: true }) });
  byId("bring").ariaBusy = "false";
}

for (const input of all("[data-field]")) {
  input.oninput = () => {
    const [field, key] = input.dataset.field.split(".");
    const value = input.type === "checkbox" ? input.checked : input.value;
    const changes = { [field]: key ? withEntry(job[field], key, value) : value };
    if (field === "pasted") changes.roles = {}; // they go by position
    if (field === "ballot") (update(changes), showFields());
    else change(field === "keeps" ? { ...changes, earlier: job.earlier } : changes, input.type !== "checkbox");
  };
}
for (const radio of all("[name=source]")) radio.onchange = () => change({ source: radio.value });
for (const radio of all("[name=kind]")) {
  radio.onchange = () => {
    const isAtOdds = (job.reading.cells === "costs") !== (radio.value === "chores");
    change({ kind: radio.value, agent_word: "", good_word: "", reading: isAtOdds ? withEntry(job.reading, "cells", "") : job.reading });
  };
}
byId("file").onchange = ({ target }) => {
  const files = [...target.files];
  target.value = ""; // so that a file can be chosen again after a change
  if (files.length) bring(files);
};
document.ondragover = (event) => event.dataTransfer.types.includes("Files") && event.preventDefault();
document.ondrop = (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  droppedFiles(event.dataTransfer).then(bring, () => notify(message("bad", "✗ Not opened:", "that folder cannot be read. Drop its files.")));
};
byId("bring-ballots").onclick = () => byId("file").click();
byId("bring-changed").onclick = () => {
  if (job.source === "file") return byId("file").click();
  change({ keeps: true });
  document.querySelector(`[data-source=${job.source}] :is(input, textarea)`).focus();
};
byId("make-ballot").onclick = async () => {
  const words = "Send it to everyone. It holds the list and no values. When their files come back, drop them all on this page.";
  if (await download("ballot", "ballot.html", byId("ballot-state"))) byId("ballot-state").append(message("good", "✓ Made.", words));
};
byId("example").onclick = () => mayReplace("the example") && (update({ ...blank(), source: "typed", typed: EXAMPLE }), takeUp());
byId("swap").onclick = () => remedy({ reading: { goods_in: view.grid?.layout?.goods_in === "rows" ? "columns" : "rows" } });
byId("cells").onchange = ({ target }) => remedy({ reading: { cells: target.value } });
byId("undo").onclick = () => change(AS_FOUND);
byId("solve").onclick = () => solve();
byId("stop").onclick = () => {
  stopSolving();
  clearOutcome(message("doubt", "Stopped.", "Nothing is running now, and your choices are as you left them."));
  byId("solve").focus();
};
byId("save-job").onclick = async () => {
  const decided = job.source === "file" ? view.parts.filter(({ use }) => use) : [];
  const uses = Object.fromEntries(decided.map(({ path, use }) => [path, use]));
  offer(await jobFile({ saved_uses: uses, kind: job.kind || (view.kind?.name ?? "") }), "job.efx.json");
};
byId("clear").onclick = () => {
  if (!confirm("Clear this job from the browser? If it is not saved, it is lost.")) return;
  clear();
  reading.abort();
  stopSolving();
  fetch("forget", { method: "POST" }).catch(() => {}).then(() => location.reload());
};

startTyping(change);
await restore(() => {
  notify(message("bad", "✗ This browser cannot keep your job.", "Save it as a file before you leave."));
  window.onbeforeunload = (event) => event.preventDefault();
});
document.body.ariaBusy = "false";
await takeUp();
