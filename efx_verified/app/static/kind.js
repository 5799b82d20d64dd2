// Step 3: the questions of each kind of problem, and whether the answers add up.
import { all, byId, chosen, element, message, sentence } from "./dom.js";
import { worded } from "./sheet.js";

const shares = new Map(); // by name, so that they outlast a new reading
let people = [];

export function forgetKind() {
  shares.clear();
  people = [];
  for (const input of all("[data-usual]")) input.value = "";
}

// An empty field takes its placeholder: what the file states, or else the usual.
function answer(id) {
  const input = byId(id);
  return input.value.replace(/\s/g, "").replace("–", "-").toLowerCase() || (input.placeholder === input.dataset.usual ? input.placeholder : "");
}

export function termChoices() {
  const kind = chosen("kind");
  for (const part of all("[data-kind]")) part.hidden = !part.dataset.kind.includes(kind);
  if (kind === "reviewers") return { seats: answer("reviews"), load: answer("papers") };
  if (kind === "projects") return { seats: answer("places").replace(/^\d+$/, "0-$&"), load: answer("projects") };
  const unequal = people.some((name) => shares.get(name));
  return { shares: Object.fromEntries(unequal ? people.map((name) => [name, shares.get(name) || "1"]) : []) };
}

// Returns whether that changed the choices, so that they must be read again.
export function askAbout({ agents, stated }) {
  const before = JSON.stringify(termChoices());
  for (const input of all("[data-usual]")) {
    // Quotas may stand in for loads, as with one workshop in each round.
    const isStated = stated.includes(input.dataset.states) || (input.dataset.states === "loads" && stated.includes("quotas"));
    input.placeholder = isStated ? "as in the file" : input.dataset.usual;
  }
  byId("unequal").hidden = stated.some((field) => field !== "chores") || agents.count > agents.names.length;
  const names = byId("unequal").hidden ? [] : agents.names;
  if (JSON.stringify(names) !== JSON.stringify(people)) {
    people = names;
    byId("shares").replaceChildren(...people.map(shareField));
  }
  return before !== JSON.stringify(termChoices());
}

function shareField(name) {
  const input = element("input", { inputMode: "decimal", placeholder: "1", value: shares.get(name) ?? "" });
  input.oninput = () => shares.set(name, input.value.trim().replace(",", "."));
  return element("label", {}, name, input);
}

export function showTerms({ error, described, feasible, obstacle }) {
  const summary = described && sentence(described.join("; "));
  let shown = summary && message("good", feasible ? "✓ These add up." : "These may add up.", summary);
  if (error) shown = message("bad", "✗ That cannot be used:", ...worded(error));
  if (obstacle) shown = message("bad", "✗ These cannot add up:", sentence(obstacle), element("div", { className: "quiet" }, summary));
  byId("terms").replaceChildren(...(shown ? [shown] : []));
}
