// The job: all that she has brought and chosen. The browser keeps it, so a reload or a closed tab loses nothing.
export const blank = () => ({
  source: "file",
  files: [], // each has a name, a blob, and a stamp that tells it from another version
  typed: Array.from({ length: 5 }, () => ["", "", "", ""]),
  pasted: "",
  ballot: {},
  uses: {}, // that she has chosen for files
  saved_uses: {}, // that a saved job came with; they hold until the files change
  reading: {},
  roles: {},
  ignore_constraints: false,
  read_for: "", // the answers that those three are about
  kind: "",
  agent_word: "",
  good_word: "",
  seats: "",
  load: "",
  places: {},
  shares: {},
  rules: [],
  solving: {},
  fallback: {}, // the weaker result that she has accepted
  result: null, // a certificate's blob, and its time
  earlier: null,
  keeps: false,
});
export const job = blank();
export const isBlank = () => !job.files.length && !job.pasted && !job.ballot.items && !job.typed.flat().some(Boolean);

const STORE = "job-1";
const otherTabs = new BroadcastChannel(STORE);
let database = null;
let onTrouble = null;

const done = (request) =>
  new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));

export async function restore(whenNotKept) {
  onTrouble = whenNotKept;
  try {
    const opening = indexedDB.open("efx");
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    database = await done(opening);
    const store = database.transaction(STORE).objectStore(STORE);
    await Promise.all(Object.keys(job).map(async (field) => (job[field] = (await done(store.get(field))) ?? job[field])));
  } catch {
    database = null;
  }
}

function write(change) {
  if (!database) return onTrouble();
  const transaction = database.transaction(STORE, "readwrite");
  change(transaction.objectStore(STORE));
  Object.assign(transaction, { onabort: onTrouble, oncomplete: () => otherTabs.postMessage("changed") });
  transaction.commit?.();
}

export function update(changes) {
  Object.assign(job, changes);
  write((store) => Object.entries(changes).forEach(([field, value]) => store.put(value, field)));
}

export function clear() {
  Object.assign(job, blank());
  if (database) write((store) => store.clear());
}

// With `key` set to `value`, or without it if that is empty.
export const withEntry = (entries, key, value) =>
  Object.fromEntries([...Object.entries(entries).filter(([other]) => other !== key), ...(value ? [[key, value]] : [])]);
export const entry = (entries, key) => (Object.hasOwn(entries, key) ? entries[key] : "");

// A tab that has fallen behind must not write its old job over the new one.
otherTabs.onmessage = () => {
  document.body.inert = true;
  for (const event of ["focus", "pointermove", "visibilitychange"]) addEventListener(event, () => location.reload());
};
