// The lots of a divisible good, shown as what they come to, as in support/lots.py.
const LOT = /^(.+) \(1%(?: of ([^0-9().,\-]{0,8})([0-9]{1,30})(?:\.([0-9]{1,10}))?([^0-9().,]{0,12}))?\) #(?:100|[1-9][0-9]?)$/su;
const lotOf = (good) => (good.includes("(1%") ? LOT.exec(good) : null);

// Each with its name, its lots among these goods, and what so many lots come to.
function divisibles(goods) {
  const wholes = new Map();
  for (const [good, name, before, units, decimals = "", after] of goods.map(lotOf).filter(Boolean)) {
    const key = good.slice(0, good.lastIndexOf("#"));
    const portion = (lots) => {
      if (units === undefined) return `${lots}%`;
      const places = decimals.length + 2;
      const digits = `${BigInt(units + decimals) * BigInt(lots)}`.padStart(places + 1, "0");
      const rest = digits.slice(-places).replace(/0+$/, "");
      return `${before}${digits.slice(0, -places)}${rest && `.${rest}`}${[1, 3].includes(rest.length) ? "0" : ""}${after}`;
    };
    (wholes.get(key) ?? wholes.set(key, { name, portion, goods: [] }).get(key)).goods.push(good);
  }
  return [...wholes.values()].map((whole) => ({ ...whole, label: `${whole.name} (${whole.portion(whole.goods.length)})` }));
}

const merged = (goods) => [...divisibles(goods).map(({ label }) => label), ...goods.filter((good) => !lotOf(good))];
const asItem = (good) => ({ name: good, label: good, goods: [good] });
const worthOf = (item, values) => item.goods.map((good) => exact(values.get(good))).reduce(plus);

// The rows of a table of values. Lots share one only if they are equal in each column, so that nothing is hidden.
function itemsOf(goods, columns) {
  const isEven = ({ goods: lots }) => columns.every((values) => lots.every((lot) => !compare(exact(values.get(lot)), exact(values.get(lots[0])))));
  const wholes = divisibles(goods).filter(isEven);
  const joined = new Set(wholes.flatMap((whole) => whole.goods));
  return [...wholes, ...goods.filter((good) => !joined.has(good)).map(asItem)];
}
