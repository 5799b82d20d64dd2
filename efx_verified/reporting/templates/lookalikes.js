// Names that a reader would take for one, as in model/lookalikes.py, which supplies GLYPHS and UNSEEN.
const MOST_PAIRS = 3;

// The checker hands over names with their invisible characters spelled out.
const unspelled = (name) => name.replace(/\\(?:\\|u([0-9a-f]{4}))/g, (_, code) => (code ? String.fromCharCode(parseInt(code, 16)) : "\\"));
const decomposed = (name) => unspelled(name).normalize("NFKD");
const bare = (name) => decomposed(name).replaceAll("\0", "").replace(UNSEEN, "");

function folded(name) {
  let end = name.length;
  while (end && ".,;".includes(name[end - 1])) end--;
  return name.slice(0, end).toUpperCase().toLowerCase();
}

function twins(names) {
  const [plain, found] = [names.map(bare), new Map()];
  for (const form of [plain, plain.map((name) => name.replace(/[^\0-\x7f]/g, (letter) => GLYPHS[letter] ?? letter))]) {
    const first = new Map();
    form.map(folded).forEach((key, position) => {
      if (!first.has(key)) first.set(key, position);
      else if (!found.has(position)) found.set(position, first.get(key));
    });
  }
  return [...found].sort(([a], [b]) => a - b).map(([position, earlier]) => [names[earlier], names[position]]);
}

function spelled(name) {
  const letters = [...unspelled(name)];
  const start = letters.slice(0, 60).join("") + (letters.length > 60 ? "..." : "");
  return JSON.stringify(start).replace(/[^ -~]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function difference(first, second) {
  if (decomposed(first) === decomposed(second)) return "another Unicode form";
  if (bare(first) === bare(second)) return "a stray space or an invisible character";
  return folded(bare(first)) === folded(bare(second)) ? "capitals or punctuation" : "mixed scripts or similar signs";
}

function* lookalikes(names, noun) {
  const pairs = twins(names);
  for (const [first, second] of pairs.slice(0, MOST_PAIRS)) {
    const codes = /[^\0-\x7f]/.test(unspelled(first + second)) ? `: ${spelled(first)} and ${spelled(second)}` : "";
    yield `"${cut(first)}" and "${cut(second)}" look alike (${difference(first, second)}${codes}), but count as two ${noun}s`;
  }
  if (pairs.length > MOST_PAIRS) yield `Names look alike in ${plural(pairs.length - MOST_PAIRS, "more pair")} of ${noun}s`;
}
