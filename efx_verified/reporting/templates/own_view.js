// What a personal page shows of its owner. All of it is read from the certificate that was checked.
const BALLOT_FORMAT = "efx-ballot/1";

class OwnView {
  constructor(certificate, place) {
    this.instance = certificate.get("instance");
    this.name = this.instance.get("agents")[place];
    this.bundle = certificate.get("allocation").get(this.name) ?? [];
    this.valuation = this.instance.get("valuations").get(this.name);
    this.barred = new Set(this.instance.get("conflicts")?.get(this.name));
    this.values = this.valuation.get("kind") === "additive" ? this.valuation.get("values") : null;
    this.items = this.values && itemsOf([...this.instance.get("goods").keys()], [this.values]);
  }

  summary() {
    const pins = new Set(pinsOf(this.instance, this.name));
    const share = merged(this.bundle).map((good) => ({ name: shown(good), isPinned: pins.has(good) }));
    return { name: shown(this.name), share, rules: [...this.rulesOfHerOwn()], isSilent: isBlank(this.valuation) };
  }

  // Every way in which a term tells her from another, however slight. The fine print warns only of the grave ones.
  *rulesOfHerOwn() {
    const field = (name) => this.instance.get(name) ?? new Map();
    const others = this.instance.get("agents").filter((agent) => agent !== this.name);
    const load = (agent) => span((field("loads").get(agent) ?? [0, null]).map((bound) => (bound === null ? null : BigInt(bound))), "good");
    const entitlement = (agent) => `an entitlement of ${decimal(field("entitlements").get(agent) ?? "1")}`;
    for (const [verb, term] of [["get", load], ["have", entitlement]]) {
      const unlike = [...tally(others.map(term).filter((words) => words !== term(this.name)))].sort(([, a], [, b]) => b - a);
      const theirs = some(unlike, ([words, count]) => `${words} (${plural(count, "other")})`);
      if (unlike.length) yield `You ${verb} ${term(this.name)}, while others ${verb} ${theirs}.`;
    }
    if (this.barred.size) yield `You may not get ${some([...this.barred], named)}.`;
    const pinned = others.flatMap((agent) => pinsOf(this.instance, agent).map((good) => [good, agent]));
    if (pinsOf(this.instance, this.name).length) yield `Pinned to you: ${some(pinsOf(this.instance, this.name), named)}.`;
    if (pinned.length) yield `Pinned to others: ${somePairs(pinned, "to")}.`;
    const groups = new Quotas(this.instance).of("good").filter(({ members }) => members.length && members.length <= others.length);
    for (const [isIn, opening] of [[true, "You count towards"], [false, "Others, and not you, count towards"]]) {
      const quotas = groups.filter(({ members }) => members.includes(this.name) === isIn);
      if (quotas.length) yield `${opening} ${some(quotas, ({ name }) => named(name))}.`;
    }
  }

  valuesTable() {
    const isCost = this.instance.get("chores");
    const title = `Your ${isCost ? "costs" : "values"}, as they were used`;
    const table = { title, isOwn: true, headings: ["What", isCost ? "Cost to you" : "Worth to you"] };
    const rest = ["(anything not listed)", "0"];
    if (!this.values) return { ...table, rows: [...[...valueRows(this.valuation)].map(([what, value]) => [what, decimal(value)]), rest] };
    const held = new Set(this.bundle);
    const listed = this.items
      .map((item) => ({ item, worth: worthOf(item, this.values), count: item.goods.filter((good) => held.has(good)).length }))
      .filter(({ item, worth, count }) => worth[0] || count || this.barred.has(item.name))
      .sort((a, b) => compare(b.worth, a.worth));
    const rows = listed.map(({ item, worth, count }) =>
      [shown(item.label), number(worth), count ? item.portion?.(count) ?? "yes" : this.barred.has(item.name) ? "not allowed" : ""]);
    return { ...table, headings: [...table.headings, "Yours"], rows: rows.length < this.items.length ? [...rows, [...rest, ""]] : rows };
  }

  // The values that formats/ballots.py reads from a ballot, or null if the file is none.
  static answersIn(file) {
    try {
      const { format, name, items, points, ranking, choices } = JSON.parse(new FileReaderSync().readAsText(file));
      const given = points ? Object.entries(points) : ranking.map((item, place) => [item, choices - place]);
      const values = new Map([...items.map((item) => [item, 0]), ...given].map(([item, value]) => [String(item), BigInt(value)]));
      return format === BALLOT_FORMAT ? { name: name.normalize(), values } : null;
    } catch {
      return null;
    }
  }

  compare(file) {
    const answers = OwnView.answersIn(file);
    if (!answers) return { isBallot: false };
    const letters = (name) => name.replace(/\s/g, "");
    const signer = letters(answers.name) === letters(this.name) ? null : answers.name;
    return { isBallot: true, signer, count: answers.values.size, differences: [...this.differences(answers.values)] };
  }

  *differences(given) {
    if (!this.values) return yield "The values that were used do not add up item by item, as those of a ballot do.";
    const left = new Map(given);
    for (const item of this.items) {
      const key = left.has(item.label) ? item.label : item.name;
      const [used, said] = [worthOf(item, this.values), left.get(key)];
      left.delete(key);
      if (said === undefined) yield `${shown(item.label)} was not on your ballot, and counts as ${number(used)} for you.`;
      else if (said && this.barred.has(key)) yield `${shown(key)}: you gave ${said}, but you may not get it, so it counts as 0.`;
      else if (compare(used, [said, 1n])) yield `${shown(key)}: you gave ${said}, but ${number(used)} was used.`;
    }
    for (const name of left.keys()) yield `${shown(name)} was on your ballot, but was not shared out.`;
  }
}
