// Runs efxcheck, and lays out the tree that it checked as tables. Objects are Maps, and numbers are text.
const MOST_ROWS = 50;
const NAMES_IN_A_ROW = 40;
const MOST_COLUMNS = 8;
let tables = [];
let ownView = null; // on a personal page
let alike = new Set(); // names that look like another one

const decimal = (raw) => raw && number(exact(raw));
const shown = (name) => (alike.has(name) ? spelled(name) : /^$|^\s|\s$/.test(name) ? `"${name}"` : name);
// A name with a comma or a quote is quoted, so that a list reads in only one way.
const quoted = (names) => names.map((name) => (/[,"]/.test(name) && !alike.has(name) ? JSON.stringify(name) : shown(name)));
const listed = (names) => quoted(names).join(", ");
const range = ([least, most]) => (most === null ? `${least} or more` : least === most ? least : `${least} to ${most}`);
const pinsOf = (instance, agent) => instance.get("pins")?.get(agent) ?? [];

// The cells that say what a list is about are repeated in each of its rows.
function* rowsOfList(cells, texts) {
  if (!texts.length) yield [...cells, "(nothing)"];
  for (let k = 0; k < texts.length; k += NAMES_IN_A_ROW) yield [...cells, texts.slice(k, k + NAMES_IN_A_ROW)];
}

const rowsOfNames = (subject, names) => [...rowsOfList([shown(subject)], quoted(merged(names)))];

// Pins have a column of their own, since a name could imitate any mark.
function allocationTable(instance, given) {
  const agents = given ? instance.get("agents") : [];
  const title = "The allocation that was checked";
  if (!agents.some((agent) => pinsOf(instance, agent).length)) {
    return { title, headings: ["Who", "Gets"], rows: agents.flatMap((agent) => rowsOfNames(agent, given.get(agent) ?? [])) };
  }
  const rows = agents.flatMap((agent) => {
    const pins = new Set(pinsOf(instance, agent));
    const [pinned, others] = [[...pins], (given.get(agent) ?? []).filter((good) => !pins.has(good))].map((goods) => rowsOfNames(agent, goods));
    const length = Math.max(pinned.length, others.length);
    return Array.from({ length }, (_, k) => [shown(agent), (pins.size && pinned[k]?.[1]) || "", others[k]?.[1] ?? ""]);
  });
  return { title, headings: ["Who", "Gets by a pin", "Gets otherwise"], rows };
}

function* valueRows(valuation) {
  const each = (field) => valuation.get(field) ?? [];
  if (valuation.has("base")) yield* valueRows(valuation.get("base"));
  if (valuation.has("bonus")) yield [`${shown(valuation.get("good"))}, as a bonus to any bundle of some value`, valuation.get("bonus")];
  if (valuation.has("budget")) yield ["(the most that any bundle is worth)", valuation.get("budget")];
  if (valuation.has("k")) yield ["(how many of a bundle's best goods count)", valuation.get("k")];
  const values = new Map(each("values"));
  const items = valuation.get("kind") === "additive" ? itemsOf([...values.keys()], [values]) : [...values.keys()].map(asItem);
  for (const item of items) yield [shown(item.label), worthOf(item, values).join("/")];
  for (const bundle of each("bundles")) yield [`a bundle with ${listed(bundle.get("goods")) || "nothing"}`, bundle.get("value")];
  for (const [good, elements] of each("covers")) yield [`${shown(good)}, which covers ${listed(elements) || "nothing"}`, ""];
  for (const [element, weight] of each("weights")) yield [`covering ${element}`, weight];
}

function valuesTable(instance, given) {
  const [agents, valuations] = [instance.get("agents"), instance.get("valuations")];
  const title = instance.get("chores") ? "The costs that were checked" : "The values that were checked";
  if (agents.length > MOST_COLUMNS || agents.some((agent) => valuations.get(agent).get("kind") !== "additive")) {
    const rows = agents.flatMap((agent) =>
      [...valueRows(valuations.get(agent))].map(([what, value]) => [shown(agent), what, decimal(value)]));
    return { title: `${title}; all others are 0`, headings: ["Who", "What", "Worth"], rows };
  }
  const held = agents.map((agent) => new Set(given?.get(agent)));
  const pinned = agents.map((agent) => new Set(pinsOf(instance, agent)));
  const values = agents.map((agent) => valuations.get(agent).get("values"));
  const mark = (item, k) => {
    const count = item.goods.filter((good) => held[k].has(good)).length;
    return pinned[k].has(item.goods[0]) ? " (pinned)" : count ? ` (gets\u00a0${item.portion?.(count) ?? "it"})` : "";
  };
  const rows = itemsOf([...instance.get("goods").keys()], values)
    .map((item) => [shown(item.label), ...values.map((hers, k) => number(worthOf(item, hers)) + mark(item, k))]);
  return { title, headings: ["Good", ...agents.map(shown)], rows };
}

function termRows(instance) {
  const each = (field) => [...(instance.get(field) ?? [])];
  return [
    each("seats").map(([good, bounds]) => [good, "holders", range(bounds)]),
    each("loads").map(([agent, bounds]) => [agent, "goods", range(bounds)]),
    each("conflicts").map(([agent, goods]) => [agent, "may not get", quoted(goods)]),
    each("clashes").map(([good, other]) => [good, "clashes with", shown(other)]),
    each("pins").flatMap(([agent, goods]) => (goods.length ? [...rowsOfList([agent, "must get (pinned)"], quoted(goods))] : [])),
    each("entitlements").map(([agent, share]) => [agent, "entitlement", decimal(share)]),
  ].flat().map(([subject, ...rest]) => [shown(subject), ...rest]);
}

// By number too, since a name may say anything, and proofs cite the number.
function quotaRows(instance) {
  return (instance.get("quotas") ?? []).flatMap((quota, k) => {
    const bounds = range(quota.get("bounds"));
    const rule = {
      agent: `each agent gets ${bounds} of these goods`,
      good: `each good goes to ${bounds} of these agents`,
      group: `holders of these goods, in all: ${bounds}`,
    }[quota.get("per")];
    const name = quota.has("name") ? `${k + 1}: ${shown(quota.get("name"))}` : `${k + 1}`;
    return [...rowsOfList([name, rule], quoted(quota.get("agents") ?? quota.get("goods")))];
  });
}

function tablesOf(certificate) {
  const [instance, given] = [certificate.get("instance"), certificate.get("allocation")];
  const leftOver = certificate.has("unallocated") ? rowsOfNames("Nobody", certificate.get("unallocated")) : [];
  const endpoints = certificate.get("claim").endsWith("orientation") ? [...instance.get("goods")] : [];
  return [
    allocationTable(instance, given),
    { title: "Left over", headings: ["Who", "Gets"], rows: leftOver },
    ownView?.valuesTable() ?? valuesTable(instance, given),
    { title: "The terms in full", headings: ["Who or what", "Rule", "Is"], rows: termRows(instance) },
    { title: "The quotas in full", headings: ["Quota", "Rule", "Members"], rows: quotaRows(instance) },
    { title: "Who may hold each good", headings: ["Good", "Endpoints"], rows: endpoints.flatMap((entry) => rowsOfNames(...entry)) },
  ].filter(({ rows }) => rows.length);
}

// The checker's line ends with one clause for each bound. They are shown apart, as sentences.
function withBoundsApart(line, certificate) {
  const clauses = line.split("; ");
  const ofBounds = clauses.splice(clauses.length - (certificate.get("notes")?.get("bounds")?.length ?? 0));
  const bounds = [...new Set(ofBounds)].map((clause) => `${clause[0].toUpperCase()}${clause.slice(1)}.`);
  return { line: clauses.join("; "), bounds };
}

// `viewer` is the place, among the agents, of the one whose personal page this is.
function judge({ file, viewer }) {
  let bytes;
  try {
    bytes = new FileReaderSync().readAsArrayBuffer(file);
  } catch (error) {
    return { code: 2, line: `UNREADABLE: ${error.message}`, tables: [] };
  }
  const { code, line, certificate } = efxcheck(bytes);
  if (!certificate) return { code, line, tables: [] };
  const [instance, claim] = [certificate.get("instance"), certificate.get("claim")];
  alike = new Set([instance.get("agents"), [...instance.get("goods").keys()]].flatMap(twins).flat());
  ownView = viewer === undefined ? null : new OwnView(certificate, viewer);
  tables = tablesOf(certificate);
  return {
    code,
    claim,
    weaker: ["efx-partial", "ef1-allocation", "feasible-allocation"].includes(claim),
    ...withBoundsApart(line, certificate),
    ...finePrint(certificate, ownView !== null),
    fingerprint: certificate.has("allocation") ? fingerprint(certificate) : null,
    own: ownView?.summary(),
    tables: tables.map(({ rows, ...about }) => about),
  };
}

function rowsFor({ table, start, wanted }) {
  const has = (text) => text.toLowerCase().includes(wanted.toLowerCase());
  const { headings, rows } = tables[table];
  const found = headings.slice(1).some(has) && headings[0] === "Good" ? rows : rows.filter((row) => row.flat().some(has));
  return { table, start, rows: found.slice(start, start + MOST_ROWS), total: found.length, most: MOST_ROWS };
}

onmessage = ({ data }) => postMessage(data.file ? judge(data) : data.ballot ? { ballot: ownView.compare(data.ballot) } : rowsFor(data));
