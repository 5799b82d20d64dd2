// Step 1: the files that she has brought, and what each is taken for.
import { button, byId, element, menu, message, sentence } from "./dom.js";
import { job, withEntry } from "./store.js";
import { say } from "./words.js";

const USES = {
  answers: "the answers",
  things: "a list of {goods}",
  people: "a list of {agents}",
  conflicts: "conflicts: who may not get what",
  promises: "promises: who must get what",
  ballot: "a ballot",
  earlier: "an earlier result, to keep in place",
  unused: "not used",
};
const FEW_BALLOTS = 8;
const isPositional = (line) => /^(row|column) \d+$/.test(line);
const kept = (entries, test) => Object.fromEntries(Object.entries(entries).filter(([key, value]) => test(key, value)));

// Those in a dropped folder too. The entries must be taken before anything is awaited.
export async function droppedFiles(transfer) {
  const inside = async (entry) => {
    if (entry.isFile) return [await new Promise((...ends) => entry.file(...ends))];
    const [reader, found] = [entry.createReader(), []];
    for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length; ) found.push(...batch);
    return (await Promise.all(found.filter(({ name }) => !name.startsWith(".")).map(inside))).flat();
  };
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const each = items.map((item) => (item.webkitGetAsEntry()?.isDirectory ? inside(item.webkitGetAsEntry()) : [item.getAsFile()]));
  return (await Promise.all(each)).flat();
}

// The changes to the job, and what she must be told. A file takes the place of an earlier one of its name,
// except a ballot, since two people may share a name.
export async function withFiles(brought, parts) {
  const [notices, fresh] = [[], []];
  const ballots = parts.filter(({ use }) => use === "ballot").map(({ file }) => file);
  for (const file of brought) {
    try {
      const blob = new Blob([await file.arrayBuffer()]);
      const isTaken = (name) => [...ballots, ...fresh.map((other) => other.name)].includes(name);
      const given = file.name.replace(/[/\\]/g, "-");
      let name = given;
      for (let number = 2; isTaken(name); number++) name = given.replace(/(\.[^.]*)?$/, (suffix) => ` (${number})${suffix}`);
      fresh.push({ name, blob, stamp: crypto.randomUUID() });
    } catch {
      notices.push(message("bad", "✗ Not opened:", `${file.name} cannot be read.`));
    }
  }
  const isReplaced = ({ name }) => fresh.some((other) => other.name === name);
  for (const { name } of job.files.filter(isReplaced)) notices.push(message("doubt", "Replaced:", `the new ${name} takes the place of the old.`));
  return [{ source: "file", files: [...job.files.filter((file) => !isReplaced(file)), ...fresh], saved_uses: {} }, notices];
}

function without(file, parts) {
  const paths = parts.filter((part) => part.file === file).map(({ path }) => path);
  return {
    files: job.files.filter(({ name }) => name !== file),
    uses: kept(job.uses, (path) => !paths.includes(path)),
    saved_uses: {},
    roles: kept(job.roles, isPositional),
  };
}

function withUse(path, use, parts) {
  const rivals = parts.filter((part) => part.use === use && ["answers", "earlier"].includes(use));
  const uses = { ...job.uses, ...Object.fromEntries(rivals.map((part) => [part.path, "unused"])) };
  return { uses: withEntry(uses, path, use), roles: kept(job.roles, isPositional) };
}

export function showParts(parts, change) {
  const focused = document.activeElement.id;
  const options = Object.entries(USES).map(([use, label]) => [use, say(label)]);
  const line = ({ path, file, use, why }) => {
    const name = path === file ? file : `${file}, sheet “${path.slice(file.length + 1)}”`;
    const chooser = menu(`What ${name} is`, options, use, (chosen) => change(withUse(path, chosen, parts)), { id: `use ${path}` });
    const remove = Object.assign(button(path === file ? "Remove" : "Remove the workbook", () => change(without(file, parts))), { ariaLabel: `Remove ${file}` });
    const isFirst = parts.find((part) => part.file === file).path === path;
    const reason = why && message("doubt", use ? "⚠ Not used:" : "⚠ Say what this is:", use ? sentence(why) : `${why}.`);
    return element("li", {}, element("div", { className: "row" }, element("b", {}, name), "is", chooser, isFirst && remove), reason);
  };
  const ballots = parts.filter(({ use }) => use === "ballot");
  const folded = ballots.length > FEW_BALLOTS ? ballots : [];
  const pile = element("details", { open: byId("parts").querySelector("details")?.open }, element("summary", {}, `${folded.length} ballots`));
  pile.append(element("ul", { className: "plain" }, ...folded.map(line)));
  const lines = parts.filter((part) => !folded.includes(part)).map(line);
  byId("parts").replaceChildren(...lines, ...(folded.length ? [element("li", {}, pile)] : []));
  if (focused) byId(focused)?.focus();
}
