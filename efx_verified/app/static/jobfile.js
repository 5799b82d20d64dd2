// The whole job as one file. docs/app.md describes its format.
import { blank, job } from "./store.js";

const FORMAT = "efx-job/1";
const HEAD = /^\uFEFF?\s*\{\s*"format"\s*:\s*"(efx-job\/[^"]*)"/;
const RESULTS = ["result", "earlier"];

const base64 = (blob) =>
  new Promise((resolve) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result.split(",").at(-1)) });
    reader.readAsDataURL(blob);
  });

export function bytesOf(encoded) {
  const letters = atob(encoded);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = letters.charCodeAt(k);
  return bytes;
}

// What the page has only guessed is `settled` in the file, so that a later release reads the job alike.
export async function jobFile(settled) {
  const saved = { format: FORMAT, ...job, ...settled };
  saved.files = await Promise.all(job.files.map(async ({ name, stamp, blob }) => ({ name, stamp, base64: await base64(blob) })));
  for (const field of RESULTS) saved[field] &&= { time: job[field].time, certificate: await job[field].blob.text() };
  return new Blob([JSON.stringify(saved, null, 1), "\n"]);
}

export const formatOf = async (file) => (await file.slice(0, 200).text()).match(HEAD)?.[1];

const isText = (value) => typeof value === "string";
const isRecord = (value) => value?.constructor === Object;
const allAre = (test) => (entries) => isRecord(entries) && Object.values(entries).every(test);
const isResult = (kept) => kept === null || (isText(kept.certificate) && isText(kept.time));
const SHAPES = {
  source: (source) => ["file", "paste", "typed", "ask"].includes(source),
  kind: (kind) => ["", "things", "chores", "reviewers", "places"].includes(kind),
  files: (files) => files.every((file) => [file.name, file.stamp, file.base64].every(isText)),
  typed: (rows) => rows.length > 1 && rows.every((row) => row.length > 1 && row.length === rows[0].length && row.every(isText)),
  rules: (rules) => rules.every((rule) => ["promise", "bar", "cash", "column", "group"].includes(rule.type)),
  solving: allAre((value) => isText(value) || value === true),
  fallback: allAre((value) => value === true),
  result: isResult,
  earlier: isResult,
};

// Throws an error whose message is for her.
export async function jobIn(file) {
  const format = await formatOf(file);
  if (format !== FORMAT) throw new Error(`it has the format ${format}, and this version opens only ${FORMAT}. Install a newer one.`);
  let place = "it is cut short or garbled";
  try {
    const { format: _, ...saved } = JSON.parse(await file.text());
    const usual = blank();
    for (const field of new Set([...Object.keys(usual), ...Object.keys(saved)])) {
      place = `its part “${field}” is not as it was saved`;
      const fits = SHAPES[field] ?? (isRecord(usual[field]) ? allAre(isText) : (value) => typeof value === typeof usual[field]);
      if (!fits(saved[field])) throw new TypeError();
    }
    place = "one of its files is garbled";
    saved.files = saved.files.map(({ name, stamp, base64: encoded }) => ({ name, stamp, blob: new Blob([bytesOf(encoded)]) }));
    for (const field of RESULTS) saved[field] &&= { time: saved[field].time, blob: new Blob([saved[field].certificate]) };
    return saved;
  } catch {
    throw new Error(`${place}.`);
  }
}
