// What a reader must know beside a verdict, as in fine_print.py, which says why. A test compares the two.
const MOST_CONSULTED = 50;
const byOrder = (a, b) => (a > b) - (a < b);
const has = (names) => (names.length === 1 ? "has" : "have");

function tally(entries) {
  const counts = new Map();
  for (const entry of entries) counts.set(entry, (counts.get(entry) ?? 0) + 1);
  return counts;
}

function usual(values, order = byOrder) {
  const counts = tally(values.map(String));
  return values.reduce((best, value) => ((counts.get(`${value}`) - counts.get(`${best}`) || order(value, best)) > 0 ? value : best));
}

function span([least, most], noun) {
  if (most === null) return least ? `at least ${plural(least, noun)}` : `any number of ${noun}s`;
  if (least === most) return most ? `exactly ${plural(most, noun)}` : `no ${noun}`;
  return least ? `${counted(least)} to ${plural(most, noun)}` : `at most ${plural(most, noun)}`;
}

function* apart(entries, middle, shown, lower, higher, order = byOrder) {
  for (const [side, words] of [[-1, lower], [1, higher]]) {
    const found = entries.filter(([, value]) => order(value, middle) === side).sort(([, a], [, b]) => side * order(b, a));
    if (found.length) yield `${some(found, ([name, value]) => `${named(name)} (${shown(value)})`)} ${has(found)} ${words}`;
  }
}

class Terms {
  constructor(instance) {
    const field = (name) => instance.get(name) ?? new Map();
    [this.instance, this.agents, this.goods] = [instance, instance.get("agents"), [...instance.get("goods").keys()]];
    [this.conflicts, this.clashes, this.shares] = [field("conflicts"), [...field("clashes")], field("entitlements")];
    this.count = BigInt(this.goods.length);
    const isStated = field("seats").size || field("loads").size || this.conflicts.size || this.clashes.length;
    this.constrained = isStated && this.agents.length && this.goods.length;
    if (!this.constrained) return;
    this.seats = this.goods.map((good) => [good, (field("seats").get(good) ?? [1, 1]).map(BigInt)]);
    this.loads = this.agents.map((agent) => {
      const [least, most] = field("loads").get(agent) ?? [0, null];
      return { agent, least: BigInt(least), most: most === null || BigInt(most) > this.count ? this.count : BigInt(most) };
    });
    this.most = usual(this.loads.map(({ most }) => most));
    this.peers = this.loads.filter(({ most }) => most === this.most);
    this.least = -usual(this.peers.map(({ least }) => -least));
  }

  values(agent) {
    return this.instance.get("valuations").get(agent).get("values");
  }

  barred(agent) {
    return this.conflicts.get(agent) ?? [];
  }

  *common() {
    if (this.constrained) {
      yield this.aboutSeats();
      const isAlike = this.loads.every(({ least, most }) => least === this.least && most === this.most);
      const load = span([this.least, this.most === this.count ? null : this.most], "good");
      if (this.least || this.most < this.count) yield `${isAlike ? "Each agent gets" : "The usual load is"} ${load}`;
      if (this.loads.some(({ most }) => most < this.count)) yield "Whoever has a limit counts only that many of the best goods in another's share";
    }
    const pairs = [...this.conflicts].flatMap(([agent, goods]) => goods.map((good) => [agent, good]));
    const listed = (entries, between) => some(entries, (pair) => pair.map(named).join(between));
    if (pairs.length) yield `Conflicts bar ${listed(pairs, " from ")}; what she may not hold counts as worth 0 to her`;
    if (this.clashes.length) yield `Nobody may hold two goods that clash: ${listed(this.clashes, " with ")}`;
    if (this.instance.get("chores")) yield "The values are costs of chores, so less is better";
    if (this.shares.size) yield "Each share is divided by its holder's entitlement before it is compared";
  }

  aboutSeats() {
    const isOne = (bounds) => `${bounds}` === "1,1";
    const all = this.seats.map(([, bounds]) => bounds);
    const common = usual(all, (a, b) => isOne(a) - isOne(b) || byOrder(a[0], b[0]) || byOrder(a[1], b[1]));
    const others = this.seats.filter(([, bounds]) => `${bounds}` !== `${common}`);
    const widest = all.reduce(([a, b], [c, d]) => [a < c ? a : c, b > d ? b : d]);
    if (others.length > MOST_NAMED) return `Each good has its own bounds, within ${span(widest, "agent")}`;
    const listed = some(others, ([good, bounds]) => `${named(good)} (${span(bounds, "agent")})`);
    return `Each good goes to ${span(common, "agent")}${listed && `, except ${listed}`}`;
  }

  *differences() {
    if (this.constrained) yield* [...this.unequalLoads(), ...this.heavyConflicts(), ...this.withheld()];
    if (!this.shares.size) return;
    const shares = this.agents.map((agent) => [agent, exact(this.shares.get(agent) ?? "1")]);
    const common = usual(shares.map(([, share]) => share), compare);
    const rest = `entitlement than others, who have ${number(common)}`;
    yield* apart(shares, common, number, `a smaller ${rest}`, `a larger ${rest}`, compare);
  }

  *unequalLoads() {
    const limit = (most) => `${most === this.count ? "all" : `at most ${counted(most)} of the`} ${plural(this.count, "good")}`;
    let rest = `limit than others, who may hold ${limit(this.most)}`;
    yield* apart(this.loads.map(({ agent, most }) => [agent, most]), this.most, limit, `a lower ${rest}`, `a higher ${rest}`);
    rest = `minimum than others, for whom it is ${plural(this.least, "good")}`;
    const leasts = this.peers.map(({ agent, least }) => [agent, least]);
    yield* apart(leasts, this.least, (least) => plural(least, "good"), `a lower ${rest}`, `a higher ${rest}`);
  }

  *heavyConflicts() {
    if (![...this.conflicts.values()].some((goods) => goods.length)) return;
    const [wanted, heavy, barred] = [new Map(), new Set(), tally([...this.conflicts.values()].flat())];
    const able = (good) => BigInt(Math.max(1, this.agents.length - (barred.get(good) ?? 0)));
    for (const agent of this.agents.length <= MOST_CONSULTED ? this.agents : []) {
      const values = [...this.values(agent)].map(([good, raw]) => [good, exact(raw)]);
      const [top, bottom] = values.reduce((best, [, value]) => (compare(value, best) > 0 ? value : best), [0n, 1n]);
      for (const [good, [a, b]] of top ? values : []) wanted.set(good, (wanted.get(good) ?? 0) + Number((1000000n * a * bottom) / (b * top) / able(good)));
    }
    for (const weight of [() => 1, (good) => wanted.get(good) ?? 0]) {
      const sum = (goods) => goods.reduce((total, good) => total + weight(good), 0);
      const whole = sum(this.goods);
      const left = this.agents.map((agent) => whole - sum(this.barred(agent)));
      const ample = [...left].sort(byOrder)[Math.floor((3 * left.length) / 4)];
      this.agents.forEach((agent, k) => whole && 3 * left[k] <= 2 * (ample || whole) && heavy.add(agent));
    }
    const names = this.agents.filter((agent) => heavy.has(agent)).sort((a, b) => this.barred(b).length - this.barred(a).length);
    const who = some(names, (agent) => `${named(agent)} (barred from ${counted(this.barred(agent).length)} of the ${plural(this.count, "good")})`);
    if (names.length) yield `${who} ${has(names)} conflicts on much of what there is to get, by number or by worth`;
  }

  *withheld() {
    const able = this.loads.filter(({ most }) => most);
    const barred = tally(able.flatMap(({ agent }) => this.barred(agent)));
    const goods = this.seats.filter(([good, [, most]]) => !most || (barred.get(good) ?? 0) === able.length);
    if (goods.length) yield `Nobody may have ${some(goods, ([good]) => named(good))}`;
  }

  *passedOver(allocation) {
    if (!allocation || !this.constrained) return;
    const held = tally([...allocation.values()].flat());
    const free = new Set(this.seats.filter(([good, [, most]]) => (held.get(good) ?? 0) < most).map(([good]) => good));
    const found = [];
    for (const { agent, most } of free.size ? this.loads : []) {
      const [values, mine] = [this.values(agent), new Set(allocation.get(agent))];
      let best = [null, [...mine].map((good) => exact(values.get(good))).reduce(plus, [0n, 1n])];
      for (const [good, raw] of values) if (free.has(good) && !mine.has(good) && compare(exact(raw), best[1]) > 0) best = [good, exact(raw)];
      if (most && best[0] !== null) found.push([best[0], agent]);
    }
    if (!found.length) return;
    yield `A free seat is worth more to someone than her whole share: ${some(found, (pair) => pair.map(named).join(" to "))}. `
      + '"No waste" covers only taking one seat and giving up at most one good, within the terms';
  }
}

function numbersIn(valuation) {
  return [
    valuation.has("base") ? numbersIn(valuation.get("base")) : [],
    ["bonus", "budget"].map((part) => valuation.get(part)),
    [...(valuation.get("values") ?? valuation.get("weights") ?? new Map()).values()],
    (valuation.get("bundles") ?? []).map((row) => row.get("value")),
  ].flat();
}

function* likeThousands(instance) {
  const numbersOf = (agent) => [...numbersIn(instance.get("valuations").get(agent)), instance.get("entitlements")?.get(agent)];
  const found = instance.get("agents").map((agent) => [agent, numbersOf(agent).find((raw) => LIKE_THOUSANDS.test(raw))]).filter(([, raw]) => raw);
  const words = ([agent, raw]) => `"${raw}" of ${named(agent)} counts as ${number(exact(raw))}, not ${raw.replace(".", "")}`;
  if (found.length) yield `A point is a decimal point here: ${some(found, words)}`;
}

function finePrint(certificate) {
  const instance = certificate.get("instance");
  const terms = new Terms(instance);
  const warnings = [
    ...terms.differences(),
    ...terms.passedOver(certificate.get("allocation")),
    ...lookalikes(terms.agents, "agent"),
    ...lookalikes(terms.goods, "good"),
    ...likeThousands(instance),
  ];
  return { terms: [...terms.common()].map((words) => `${words}.`), warnings: warnings.map((words) => `${words}.`) };
}
