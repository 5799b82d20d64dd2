// Step 4: what the answer means, who gets what, and the ways on.
import { all, asOptions, button, byId, element, menu, message, sentence } from "./dom.js";
import { showDownloads } from "./downloads.js";
import { solvingChoices } from "./requests.js";
import { worded } from "./sheet.js";
import { job } from "./store.js";
import { counted, say } from "./words.js";

const AT_FIRST = 12; // people who are shown
const FEW_MOVES = 15;

export function clearOutcome(...shown) {
  byId("outcome").replaceChildren(...shown);
  byId("take").hidden = byId("lists").hidden = byId("changing").hidden = true;
  byId("people").replaceChildren();
  window.onbeforeprint = null;
}

// `again` changes the job and solves once more.
export function showOutcome(result, view, again) {
  if (result.error) return clearOutcome(message("bad", "✗ Not solved:", ...worded(result.error.parts)));
  clearOutcome(...(result.people ? found(result) : [notFound(result, again)]));
  showDownloads(result.offers);
  if (!result.people) return;
  const bind = (type, agent, good) => {
    const others = job.rules.filter((rule) => rule.agent !== agent || rule.good !== good);
    again({ rules: [...others, { type, agent, good }], keeps: true });
  };
  showPeople(result.people, bind);
  showPairing(view, result.people.some(({ holdings }) => holdings.some((each) => each.can_bind)) && bind);
}

function notFound({ claim, reason, obstacle, has_terms: hasTerms }, again) {
  const ways = (...buttons) => element("p", { className: "row" }, ...buttons);
  const lesser = Object.keys(job.fallback).length ? [] : [
    button("Accept a weaker kind of fairness", () => again({ fallback: { relax: true } })),
    !hasTerms && button("Leave a few things over", () => again({ fallback: { partial: true }, keeps: false })),
  ];
  if (!claim) {
    const longer = Math.max(60, 5 * solvingChoices().time_limit);
    const allow = button(`Allow ${longer} seconds`, () => again({ solving: { ...job.solving, time_limit: `${longer}` }, fallback: job.fallback }));
    return message("doubt", "? Undecided.", `${sentence(reason)} That does not mean that no fair result exists.`, ways(allow, ...lesser));
  }
  if (obstacle) {
    const back = button("Change the limits", () => all("#say input:checked")[0].focus());
    return message("bad", "✗ The limits cannot be met.", obstacle.map(sentence).join(" "), ways(back));
  }
  const words = "However it is shared out, someone prefers another's share even with one {good} taken away";
  const waste = hasTerms ? ", or {a good} that someone wants goes to waste" : "";
  return message("bad", "✗ No fair result exists.", say(`${words}${waste}. The checker confirmed the proof.`), ways(...lesser));
}

function found({ headline, is_clean: isClean, meaning, facts, warnings, doubts, moves, terms, ...result }) {
  const list = (lines) => element("ul", {}, ...lines.map((line) => element("li", {}, line)));
  const fold = (title, lines, open) => lines.length > 0 && element("details", { open }, element("summary", {}, title), list(lines));
  const { seed, envy_free: soughtNoEnvy } = solvingChoices();
  const remarks = [
    soughtNoEnvy && !result.is_envy_free && ["Envy", "No result with no envy at all was found."],
    result.was_drawn && ["Lottery", `Other results are just as good, and lottery number ${seed} chose this one.`],
  ];
  const entries = [...facts, ...remarks.filter(Boolean)].flatMap(([label, words]) => [element("dt", {}, label), element("dd", {}, words)]);
  const isGreen = isClean && !doubts.length;
  return [
    message(isGreen ? "good" : "doubt", `${isGreen ? "✓" : "⚠"} ${headline}.`, meaning),
    element("dl", { className: "glance" }, ...entries),
    ...[...warnings, ...doubts].map((words) => message("doubt", "⚠", words)),
    moves.length > 0 && Object.assign(fold("Who has moved", moves, moves.length <= FEW_MOVES), { id: "moves" }),
    fold("The rules that it keeps", terms, false),
  ].filter(Boolean);
}

function showPeople(people, bind) {
  const holding = (name, { good, shown, choice, is_pinned: isPromised, can_bind: canBind }) => {
    const bar = Object.assign(button("Not this", () => bind("bar", name, good)), { ariaLabel: `Not ${good} for ${name}; solve again` });
    const remark = isPromised ? "promised" : choice.replace(/^\d+\w\w$/, "$& choice");
    const isTelling = remark && !all("[name=kind][value=chores]:checked").length;
    const what = /^\d+$/.test(shown) ? `${say("{Good}")} ${shown}` : shown;
    return element("li", {}, element("span", {}, what, isTelling && element("span", { className: "quiet" }, ` (${remark})`)), canBind && bar);
  };
  const card = ({ name, holdings, why }) => {
    const held = holdings.length ? holdings.map((each) => holding(name, each)) : [element("li", {}, "Nothing")];
    const reason = why && element("details", {}, element("summary", {}, "How it compares"), element("p", { className: "quiet" }, why));
    return element("li", {}, element("h4", {}, name), element("ul", { className: "plain" }, ...held), reason);
  };
  const draw = (most) => {
    const sought = byId("find").value.trim().toLowerCase();
    const has = (text) => text.toLowerCase().includes(sought);
    const matching = people.filter(({ name, holdings }) => has(name) || holdings.some(({ good }) => has(good)));
    byId("people").replaceChildren(...matching.slice(0, most).map(card));
    const rest = matching.length - most;
    const more = [element("span", { className: "quiet" }, `and ${counted(rest, "agent")} more`), button("Show more", () => draw(10 * most))];
    byId("more-people").replaceChildren(...(rest > 0 ? more : matching.length ? [] : ["Nothing has that name."]));
  };
  byId("finder").hidden = people.length <= AT_FIRST;
  byId("find").value = "";
  byId("find").oninput = () => draw(AT_FIRST);
  window.onbeforeprint = () => draw(people.length);
  byId("lists").hidden = false;
  draw(AT_FIRST);
}

function showPairing({ agents, goods }, bind) {
  const pair = { agent: "", type: "promise", good: "" };
  const solveAgain = Object.assign(button("Solve again", () => bind(pair.type, pair.agent, pair.good)), { disabled: true });
  const chooser = (field, label, options) =>
    menu(say(label), options, pair[field], (value) => ((pair[field] = value), (solveAgain.disabled = !pair.agent || !pair.good)), { name: field });
  byId("pairing").replaceChildren(
    chooser("agent", "Which {agent}", asOptions(agents.names)),
    chooser("type", "Must get, or may not get", [["promise", "must get"], ["bar", "may not get"]]),
    chooser("good", "Which {good}", asOptions(goods.names)),
    solveAgain,
  );
  byId("pairing").hidden = !bind;
  byId("changing").hidden = false;
}
