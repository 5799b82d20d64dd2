// Exact numbers, and small helpers for sentences, as in support/text.py. A number is [top, bottom] in BigInts.
const MOST_NAMED = 5;

function exact(raw = "0") {
  const [top, bottom] = raw.split("/");
  const [whole, decimals = ""] = top.split(".");
  const pair = [BigInt(whole + decimals), BigInt(bottom ?? 1) * 10n ** BigInt(decimals.length)];
  return pair[1] === 1n ? pair : lowest(pair);
}

function lowest([top, bottom]) {
  let [a, b] = [top, bottom];
  while (b) [a, b] = [b, a % b];
  return [top / a, bottom / a];
}

const plus = ([a, b], [c, d]) => lowest([a * d + c * b, b * d]);
const compare = ([a, b], [c, d]) => (a * d > c * b) - (a * d < c * b);
const LIKE_THOUSANDS = /^[1-9]\d{0,2}\.\d{3}$/;

// 25/2 is shown as 12.5, and 617/500 as 1.2340, which nobody takes for thousands.
function number([top, bottom]) {
  const scale = 10n ** 20n;
  if (bottom === 1n) return `${top}`;
  if ((top * scale) % bottom) return `${top}/${bottom}`;
  const digits = `${top / bottom}.${`${((top % bottom) * scale) / bottom}`.padStart(20, "0").replace(/0+$/, "")}`;
  return LIKE_THOUSANDS.test(digits) ? `${digits}0` : digits;
}

const counted = (count) => count.toLocaleString("en");
const plural = (count, noun) => `${counted(count)} ${noun}${count == 1 ? "" : "s"}`;
const cut = (name) => ([...name].length > 60 ? `${[...name].slice(0, 57).join("")}...` : name);
const setApart = (name) => (/^$|^ | $|,/.test(name) ? `"${cut(name)}"` : cut(name));
const named = (name) => setApart(merged([name])[0]);

function some(entries, words) {
  const more = entries.length - MOST_NAMED;
  return entries.slice(0, MOST_NAMED).map(words).join(", ") + (more > 0 ? ` and ${counted(more)} more` : "");
}
