// Step 3: her own rules, each a sentence with gaps to fill.
import { all, asOptions, button, byId, element, menu, message, redraw } from "./dom.js";
import { job } from "./store.js";
import { say } from "./words.js";

// A gap is [field]. Some rules need `columns` of one side, or suit only some kinds of job.
const SENTENCES = [
  { start: { type: "promise" }, button: "Promise {a good} to someone", text: "[good] is promised to [agent]", not: ["chores"] },
  { start: { type: "bar" }, button: "Keep {a good} from someone", text: "[agent] may not get [good]", not: ["chores"] },
  {
    start: { type: "cash" },
    button: "Share out cash in parts",
    text: "[good] can be shared out in parts, and comes to [amount] in all",
    not: ["reviewers", "places"],
  },
  {
    start: { type: "group", how: "least", count: "1", agents: [] },
    button: "Each {good} needs some of certain {agents}",
    text: "Each {good} gets [how] [count] of the {agents} ticked below, called [name] [agents]",
    not: ["things", "chores"],
  },
  {
    start: { type: "column", per: "good", how: "most" },
    button: "Mix the {agents} by a column",
    text: "Each {good} gets [how] [count] of the {agents} of [column]",
    columns: "agents",
    not: ["things", "chores"],
  },
  {
    start: { type: "column", per: "agent", how: "most" },
    button: "Limit what each {agent} gets, by a column",
    text: "Each {agent} gets [how] [count] of the {goods} of [column]",
    columns: "goods",
    not: ["chores"],
  },
  {
    start: { type: "column", per: "group", how: "most" },
    button: "Limit several {goods} together, by a column",
    text: "The {goods} of [column] together get [how] [count] {agents}",
    columns: "goods",
    not: ["things", "chores"],
  },
];
const HOW = [["least", "at least"], ["most", "at most"], ["exactly", "exactly"]];
const CASH = /\b(cash|money|savings)\b/i;

const sentenceOf = (rule) => SENTENCES.find(({ start }) => start.type === rule.type && (start.per ?? "") === (rule.per ?? ""));

const columnOptions = (columns) =>
  columns.flatMap(([heading, values]) => [[heading, `each ${heading}`], ...values.map((value) => [`${heading}:${value}`, `${heading} ${value}`])]);

function ticks(names, ticked, onChoice) {
  const group = element("div", { className: "fields many", role: "group", ariaLabel: say("The {agents} of this rule") });
  for (const name of new Set([...names, ...ticked])) {
    const box = element("input", { type: "checkbox", value: name, checked: ticked.includes(name) });
    group.append(element("label", { className: "tick" }, box, " ", name));
  }
  group.onchange = () => onChoice(all(":checked", group).map((box) => box.value));
  return group;
}

function gap(field, at, view, change) {
  const rule = job.rules[at];
  const set = (value, isTyping) => change({ rules: job.rules.with(at, { ...job.rules[at], [field]: value }) }, isTyping);
  const properties = { name: field };
  const chooser = (label, options) => menu(say(label), options, rule[field] ?? "", set, properties);
  const typed = (ariaLabel, placeholder, size) =>
    element("input", { ariaLabel, placeholder, size, value: rule[field] ?? "", oninput: ({ target }) => set(target.value.trim(), true), ...properties });
  return {
    good: () => chooser("Which {good}", asOptions(view.goods.names)),
    agent: () => chooser("Which {agent}", asOptions(view.agents.names)),
    how: () => chooser("At least, at most or exactly", HOW),
    column: () => chooser("Which column", columnOptions(view[sentenceOf(rule).columns].columns)),
    count: () => typed("How many", "number", 6),
    amount: () => typed("The amount, if you want amounts and not percentages", "100%", 9),
    name: () => typed("What they are called", "such as Seniors", 14),
    agents: () => ticks(view.agents.names, rule.agents, set),
  }[field]();
}

export function showRules(view, change) {
  const draw = () => {
    const line = (rule, at) => {
      const pieces = say(sentenceOf(rule).text).split(/\[(\w+)\]/).map((piece, k) => (k % 2 ? gap(piece, at, view, change) : piece));
      if (rule.type === "promise" && view.kind.name === "things") pieces.push(" on top of a fair share of the rest");
      const remove = button("Remove", () => (setRules(job.rules.toSpliced(at, 1)), byId("add-rule-title").focus()));
      return element("li", {}, ...pieces, " ", Object.assign(remove, { ariaLabel: `Remove rule ${at + 1}` }));
    };
    redraw("rules", [job.rules.map(({ type }) => type), view.agents, view.goods, view.words], () => job.rules.map(line));
  };
  const setRules = (rules) => {
    change({ rules });
    byId("rules").drawnFor = null;
    draw();
  };
  const add = (rule) => {
    setRules([...job.rules, rule]);
    byId("add-rule").open = false;
    const gaps = all("li:last-child :is(select, input)", byId("rules"));
    (gaps.find((field) => !field.value) ?? gaps[0]).focus();
  };
  draw();
  const suited = SENTENCES.filter(({ not }) => !not.includes(view.kind.name));
  const possible = suited.filter(({ columns }) => !columns || view[columns].columns.length);
  byId("add-rule").hidden = view.kind.name === "chores";
  byId("add-rule-title").textContent = `Add a rule: a promise${view.kind.name === "things" ? ", cash" : ""} or a quota`;
  redraw("rule-kinds", [possible, view.words], () => possible.map((each) => button(say(each.button), () => add(each.start))));
  byId("rule-hint").textContent =
    possible.length < suited.length ? say("For more rules, bring a list of {agents} or {goods} with a column such as a rank or a round.") : "";
  const cash = view.kind.name === "things" && view.goods.names.find((name) => CASH.test(name) && !job.rules.some(({ good }) => good === name));
  const shareOut = button("Share it out in parts", () => add({ type: "cash", good: cash }));
  byId("suggestion").replaceChildren(...(cash ? [message("doubt", "⚠ Check:", `“${cash}” `, say("would go whole to one {agent}. "), shareOut)] : []));
}
