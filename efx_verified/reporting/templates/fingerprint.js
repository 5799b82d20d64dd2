// A digest of the claim, the bundles and the common terms, which is the same on every personal page of a result.
// So it takes in no value, endpoint, conflict, note or quota's name, and under seats or loads no agent's name.
const BASE_32 = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

function fingerprint(certificate) {
  const instance = certificate.get("instance");
  const field = (name) => instance.get(name) ?? new Map();
  const sorted = (entries) => [...entries].map((entry) => JSON.stringify(entry)).sort();
  const isAnonymous = field("seats").size + field("loads").size > 0;
  const about = new Map(instance.get("agents").map((agent) => [agent, JSON.stringify([
    isAnonymous ? null : agent,
    sorted(certificate.get("allocation").get(agent) ?? []),
    field("loads").get(agent),
    sorted(field("pins").get(agent) ?? []),
    number(exact(field("entitlements").get(agent) ?? "1")),
  ])]));
  const quota = (raw) => [raw.get("per"), raw.get("bounds"), sorted(raw.get("agents")?.map((agent) => about.get(agent)) ?? raw.get("goods"))];
  const words = sha256(new TextEncoder().encode(JSON.stringify([
    certificate.get("claim").replace("orientation", "allocation"),
    Boolean(instance.get("chores")),
    sorted([...instance.get("goods").keys()].map((good) => [good, field("seats").get(good)])),
    [...about.values()].sort(),
    sorted([...field("clashes")].map(sorted)),
    sorted([...field("quotas")].map(quota)),
  ])));
  return words.slice(0, 5).map((word) => [27, 22, 17, 12, 7].map((shift) => BASE_32[(word >>> shift) & 31]).join("")).join(" ");
}

// FIPS 180-4. A browser lends its own only to pages from places that it trusts, and a mail program may not be one.
function sha256(bytes) {
  const primes = [];
  for (let n = 2; primes.length < 64; n++) if (primes.every((prime) => n % prime)) primes.push(n);
  const rootBits = (prime, degree) => {
    let root = 0n;
    for (let bit = 1n << 36n; bit; bit >>= 1n) if ((root | bit) ** degree <= BigInt(prime) << (32n * degree)) root |= bit;
    return Number(BigInt.asIntN(32, root));
  };
  const constants = primes.map((prime) => rootBits(prime, 3n));
  const state = primes.slice(0, 8).map((prime) => rootBits(prime, 2n));
  const padded = new Uint8Array(64 * Math.ceil((bytes.length + 9) / 64));
  const [view, w] = [new DataView(padded.buffer), new Int32Array(64)];
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  view.setBigUint64(padded.length - 8, 8n * BigInt(bytes.length));
  const turn = (x, by) => (x >>> by) | (x << (32 - by));
  for (let start = 0; start < padded.length; start += 64) {
    let [a, b, c, d, e, f, g, h] = state;
    for (let t = 0; t < 64; t++) {
      const [x, y] = t < 16 ? [] : [w[t - 15], w[t - 2]];
      w[t] = t < 16 ? view.getInt32(start + 4 * t)
        : w[t - 16] + (turn(x, 7) ^ turn(x, 18) ^ (x >>> 3)) + w[t - 7] + (turn(y, 17) ^ turn(y, 19) ^ (y >>> 10));
      const first = h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + ((e & f) ^ (~e & g)) + constants[t] + w[t];
      const second = (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      [a, b, c, d, e, f, g, h] = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
    }
    [a, b, c, d, e, f, g, h].forEach((word, k) => (state[k] = (state[k] + word) | 0));
  }
  return state.map((word) => word >>> 0);
}
