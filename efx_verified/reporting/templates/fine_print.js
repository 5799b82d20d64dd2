// What a reader must know beside a verdict, as in fine_print.py, which says why. A test compares the two.
const MOST_CONSULTED = 50;
const MOST_MEMBERS = 3;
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

const somePairs = (pairs, between) => some(pairs, (pair) => pair.map(named).join(` ${between} `));

function grouped(pairs) {
  const lists = new Map();
  for (const [key, entry] of pairs) (lists.get(key) ?? lists.set(key, []).get(key)).push(entry);
  return (key) => lists.get(key) ?? [];
}

function together(described, names) {
  if (names.length === 1) return `${named(names[0])} (${described})`;
  return `${named(names[0])} and ${names.length === 2 ? named(names[1]) : `${counted(names.length - 1)} like it`} (each ${described})`;
}

// This class and the next are those of fine_print_quotas.py.
class Quotas {
  constructor(instance) {
    this.agents = instance.get("agents");
    this.all = (instance.get("quotas") ?? []).map((raw, k) => {
      const [least, most] = raw.get("bounds").map((bound) => (bound === null ? null : BigInt(bound)));
      return { name: raw.get("name") ?? `quota ${k + 1}`, per: raw.get("per"), members: raw.get("agents") ?? raw.get("goods"), least, most };
    }).filter(({ least, most }) => least || most !== null);
    const on = (quotas) => grouped(quotas.flatMap((quota) => quota.members.map((member) => [member, quota])));
    [this.onAgent, this.onGood] = [on(this.of("good")), on(this.all.filter(({ per }) => per !== "good"))];
  }

  of(kind) {
    return this.all.filter(({ per }) => per === kind);
  }

  *common() {
    for (const [per, opening, unit, listed] of [
      ["agent", "Quotas on what each agent holds", "good", "good"],
      ["good", "Quotas on who holds each good", "holder", "agent"],
      ["group", "Quotas on groups of goods, in all", "holder", "good"],
    ]) {
      const shown = (members) => (members.length && members.length <= MOST_MEMBERS ? some(members, named) : plural(members.length, listed));
      const described = ({ members, least, most }) => `${span([least, most], unit)} ${per === "group" ? "for" : "among"} ${shown(members)}`;
      const alike = grouped(this.of(per).map((quota) => [described(quota), quota.name]));
      const rarestFirst = [...new Set(this.of(per).map(described))].sort((a, b) => alike(a).length - alike(b).length);
      if (rarestFirst.length) yield `${opening}: ${some(rarestFirst, (words) => together(words, alike(words)))}`;
    }
  }

  closes(good) {
    return this.onGood(good).some(({ most }) => most === 0n);
  }

  shutOut(mostSeats) {
    const reserving = (quotas) => quotas.filter(({ least }) => mostSeats && least >= mostSeats).length;
    const all = reserving(this.of("good"));
    return new Set(this.agents.filter((agent) => this.onAgent(agent).some(({ most }) => most === 0n) || reserving(this.onAgent(agent)) < all));
  }

  *differences(shutOut) {
    if (shutOut.size) yield `Quotas let ${some([...shutOut], named)} hold nothing`;
    if (!this.of("good").length) return;
    const kinds = this.agents.map((agent) => [...new Set(this.onAgent(agent).map(({ least, most }) => `${least}-${most}`))].sort());
    const [sizes, few] = [tally(kinds.map(String)), Math.max(MOST_NAMED, Math.floor(this.agents.length / 10))];
    const common = `${usual(kinds, (a, b) => b.length - a.length)}`;
    const odd = this.agents.map((agent, k) => ({ agent, kind: `${kinds[k]}` }))
      .filter(({ agent, kind }) => kind !== common && sizes.get(kind) <= few && !shutOut.has(agent))
      .sort((a, b) => sizes.get(a.kind) - sizes.get(b.kind));
    const withQuotas = ({ agent }) => `${named(agent)} (under ${some(this.onAgent(agent), ({ name }) => named(name)) || "none"})`;
    if (odd.length) yield `Quotas treat ${some(odd, withQuotas)} differently from others`;
  }

  leftEmpty(held) {
    const empty = new Map();
    for (const { name, members, most } of this.of("group")) {
      const isFull = most && BigInt(members.reduce((sum, good) => sum + (held.get(good) ?? 0), 0)) === most;
      for (const good of isFull ? members : []) if (!held.has(good) && !empty.has(good)) empty.set(good, name);
    }
    return empty;
  }
}

class Pins {
  constructor(instance, quotas) {
    [this.instance, this.quotas] = [instance, quotas];
    this.of = new Map(instance.get("agents").map((agent) => [agent, instance.get("pins")?.get(agent)]).filter(([, pins]) => pins?.length));
  }

  *common() {
    if (!this.of.size) return;
    yield "Pinned goods count towards every bound, but not as part of a share that is compared. "
      + "A good that someone cannot add to her pins counts as worth 0 to her";
  }

  setAside(wanted) {
    const pairs = [...this.of].flatMap(([agent, goods]) => goods.map((good) => [good, agent]));
    pairs.sort(([g, a], [h, b]) => wanted(h) - wanted(g) || this.of.get(b).length - this.of.get(a).length);
    return `Pins are set aside, so envy of these does not count: ${somePairs(pairs, "to")}`;
  }

  *shuttingOut(allocation, loads) {
    const clashing = grouped((this.instance.get("clashes") ?? []).flatMap(([a, b]) => [[a, b], [b, a]]));
    const found = [];
    for (const { agent, most } of loads.filter((load) => this.of.has(load.agent))) {
      const [pins, values] = [this.of.get(agent), this.instance.get("valuations").get(agent).get("values")];
      const used = tally(pins.flatMap((pin) => this.quotas.onGood(pin)).filter(({ per }) => per === "agent"));
      const filled = [...used].flatMap(([quota, count]) => (BigInt(count) === quota.most ? quota.members : []));
      const shut = new Set([...(pins.length >= most ? values.keys() : []), ...filled, ...pins.flatMap((pin) => clashing(pin))]);
      for (const pin of pins) shut.delete(pin);
      const best = betterThan(allocation.get(agent), values, (good) => shut.has(good));
      if (best !== null) found.push([agent, best]);
    }
    if (found.length) yield `Pins keep someone from a good that is worth more to her than her whole share: ${somePairs(found, "from")}`;
  }
}

// Her best good among some, if it is worth more than all that she holds.
function betterThan(mine, values, isAmong) {
  let best = [null, [...mine].map((good) => exact(values.get(good))).reduce(plus, [0n, 1n])];
  for (const [good, raw] of values) if (isAmong(good) && compare(exact(raw), best[1]) > 0) best = [good, exact(raw)];
  return best[0];
}

class Terms {
  constructor(instance) {
    const field = (name) => instance.get(name) ?? new Map();
    [this.instance, this.agents, this.goods] = [instance, instance.get("agents"), [...instance.get("goods").keys()]];
    [this.conflicts, this.clashes, this.shares] = [field("conflicts"), [...field("clashes")], field("entitlements")];
    this.count = BigInt(this.goods.length);
    this.quotas = new Quotas(instance);
    this.pins = new Pins(instance, this.quotas);
    const isStated = ["seats", "loads", "conflicts", "clashes", "pins", "quotas"].some((name) => field(name).size ?? field(name).length);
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
    this.shutOut = this.quotas.shutOut(this.seats.reduce((top, [, [, most]]) => (most > top ? most : top), 0n));
  }

  wanted() {
    const [wanted, barred] = [new Map(), tally([...this.conflicts.values()].flat())];
    const able = (good) => BigInt(Math.max(1, this.agents.length - (barred.get(good) ?? 0)));
    for (const agent of this.agents.length <= MOST_CONSULTED ? this.agents : []) {
      const values = [...this.values(agent)].map(([good, raw]) => [good, exact(raw)]);
      const [top, bottom] = values.reduce((best, [, value]) => (compare(value, best) > 0 ? value : best), [0n, 1n]);
      for (const [good, [a, b]] of top ? values : []) wanted.set(good, (wanted.get(good) ?? 0) + Number((1000000n * a * bottom) / (b * top) / able(good)));
    }
    return (good) => wanted.get(good) ?? 0;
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
      const many = this.pins.of.size ? "that many, less her pins," : "that many";
      if (this.loads.some(({ most }) => most < this.count)) yield `Whoever has a limit counts only ${many} of the best goods in another's share`;
    }
    const pairs = [...this.conflicts].flatMap(([agent, goods]) => goods.map((good) => [agent, good]));
    if (pairs.length) yield `Conflicts bar ${somePairs(pairs, "from")}; what she may not hold counts as worth 0 to her`;
    if (this.clashes.length) yield `Nobody may hold two goods that clash: ${somePairs(this.clashes, "with")}`;
    yield* [...this.pins.common(), ...this.quotas.common()];
    const wholes = divisibles(this.goods);
    const lots = some(wholes, (whole) => `${named(whole.name)} in lots of ${whole.portion(1)}`);
    if (wholes.length) yield `Fairness holds to within one lot of what is shared out: ${lots}`;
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
    if (this.constrained) yield* [...this.unequalLoads(), ...this.heavyConflicts(), ...this.quotas.differences(this.shutOut), ...this.withheld()];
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
    const heavy = new Set();
    for (const weight of [() => 1, this.wanted()]) {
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
    const able = this.loads.filter(({ agent, most }) => most && !this.shutOut.has(agent));
    const barred = tally(able.flatMap(({ agent }) => this.barred(agent)));
    const goods = this.seats.filter(([good, [, most]]) => !most || (barred.get(good) ?? 0) === able.length || this.quotas.closes(good));
    if (goods.length) yield `Nobody may have ${some(goods, ([good]) => named(good))}`;
  }

  *outcomes(allocation) {
    if (!allocation || !this.constrained) return;
    yield* this.pins.shuttingOut(allocation, this.loads);
    const held = tally([...allocation.values()].flat());
    const free = this.seats.filter(([good, [, most]]) => (held.get(good) ?? 0) < most && !this.quotas.closes(good)).map(([good]) => good);
    const [empty, valued] = [this.quotas.leftEmpty(held), new Set()];
    for (const agent of empty.size ? this.agents : []) {
      for (const [good, raw] of this.values(agent)) if (empty.has(good) && exact(raw)[0]) valued.add(good);
    }
    const closed = free.filter((good) => valued.has(good));
    if (closed.length) {
      const wanted = this.wanted();
      closed.sort((a, b) => wanted(b) - wanted(a));
      yield `Full quotas leave wanted goods with no holder: ${some(closed, (good) => `${named(good)} (under ${named(empty.get(good))})`)}`;
    }
    yield* this.passedOver(allocation, new Set(free.filter((good) => !valued.has(good))));
  }

  *passedOver(allocation, free) {
    const found = [];
    for (const { agent, most } of free.size ? this.loads : []) {
      const mine = new Set(allocation.get(agent));
      const best = betterThan(mine, this.values(agent), (good) => free.has(good) && !mine.has(good));
      if (most && best !== null) found.push([best, agent]);
    }
    if (!found.length) return;
    yield `A free seat is worth more to someone than her whole share: ${somePairs(found, "to")}. `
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

const isBlank = (valuation) => valuation.get("kind") === "additive" && !valuation.get("values").size;

function* oneVoice(instance) {
  const agents = instance.get("agents");
  const voices = agents.filter((agent) => !isBlank(instance.get("valuations").get(agent)));
  if (agents.length < 2 || voices.length > 1) return;
  yield voices.length
    ? `Only ${named(voices[0])} has values here, so the verdict speaks for no other agent`
    : "No agent has values here, so the verdict says nothing of fairness";
}

// A personal page says in its own words that it speaks for one.
function finePrint(certificate, isPersonal) {
  const instance = certificate.get("instance");
  const terms = new Terms(instance);
  const isAboutEnvy = terms.pins.of.size && !certificate.get("claim").startsWith("no-feasible");
  const warnings = [
    ...(isAboutEnvy ? [terms.pins.setAside(terms.wanted())] : []),
    ...terms.differences(),
    ...terms.outcomes(certificate.get("allocation")),
    ...lookalikes(terms.agents, "agent"),
    ...lookalikes(terms.goods, "good"),
    ...likeThousands(instance),
    ...(isPersonal ? [] : oneVoice(instance)),
  ];
  return { terms: [...terms.common()].map((words) => `${words}.`), warnings: warnings.map((words) => `${words}.`) };
}
