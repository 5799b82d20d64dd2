// Step 3: the kind of job, its numbers, and whether they add up.
import { all, asOptions, byId, choose, element, menu, message, redraw, sentence } from "./dom.js";
import { showRules } from "./rules.js";
import { worded } from "./sheet.js";
import { entry, job, withEntry } from "./store.js";
import { say } from "./words.js";

export function showKind(view, change) {
  byId("say").hidden = Boolean(view.error) && !job.kind; // her choice of kind may be the trouble
  byId("limits").hidden = byId("proposal").hidden = Boolean(view.error);
  if (view.error) return job.kind && choose("kind", job.kind);
  const { kind, stated } = view;
  choose("kind", kind.name);
  const proposed = document.querySelector(`[name=kind][value=${kind.proposed}] + span b`).textContent;
  byId("proposal").textContent = `This looks like “${proposed}”, since ${kind.why}.`;
  for (const part of all("[data-kind]")) part.hidden = !part.dataset.kind.includes(kind.name);
  byId("seats").placeholder = stated.includes("seats") ? "as in your files" : kind.usual.seats;
  byId("each").placeholder = stated.includes("loads") ? "as in your files" : kind.usual.load || "as the rules say";
  byId("unequal").hidden ||= stated.some((field) => field !== "chores") && !Object.keys(job.shares).length;
  showFields("places", view.goods.names, (name) => job.seats || entry(view.places, name) || kind.usual.seats, change);
  showFields("shares", view.agents.names, () => "1", change);
  for (const side of ["agent", "good"]) {
    const field = `${side}_word`;
    const made = menu(null, asOptions(kind.words[side]), say(`{${side}}`), (word) => change({ [field]: word }), { id: field });
    if (document.activeElement.id !== field) byId(field).replaceWith(made);
  }
  showRules(view, change);
  showTerms(view.terms);
}

// One for each name. They are drawn only once they are unfolded, since there may be thousands.
function showFields(field, names, usual, change) {
  const fold = byId(field).closest("details");
  const labelled = (name) => {
    const input = element("input", { name, value: entry(job[field], name) });
    input.oninput = () => change({ [field]: withEntry(job[field], name, input.value.trim()) }, true);
    return element("label", {}, name, input);
  };
  fold.ontoggle = () => {
    redraw(field, fold.open && names, () => (fold.open ? names.map(labelled) : []));
    for (const input of all("input", fold)) input.placeholder = usual(input.name);
  };
  fold.ontoggle();
}

function showTerms({ error, summary, feasible, obstacle, advice }) {
  let shown = summary && message("good", feasible ? "✓ These add up." : "These may add up.", sentence(summary));
  if (error) shown = message("bad", "✗ Not ready:", ...worded(error));
  if (obstacle) {
    shown = message("bad", "✗ These cannot add up:", `${sentence(obstacle)} ${advice}`, element("div", { className: "quiet" }, sentence(summary)));
  }
  byId("terms").replaceChildren(...(shown ? [shown] : []));
}
