// Step 5: the files that suit the job. Each says whose values it shows, and is made when she asks for it.
import { button, byId, element, message, offer, sentence } from "./dom.js";
import { ask, filesInUse } from "./requests.js";
import { worded } from "./sheet.js";
import { job } from "./store.js";

// Resolves to whether the file came.
export async function download(key, name, state) {
  const result = job.result;
  state.replaceChildren(element("progress", { ariaLabel: `Making ${name}` }));
  const { error, blob } = await ask("download", { download: key });
  state.replaceChildren(...(error ? [message("bad", "✗ Not made:", ...worded(error.parts))] : []));
  if (!error && result === job.result) offer(blob, name);
  return !error;
}

function line({ key, label, file, shows, refusal, caution }) {
  const [name, state] = [file || filesInUse()[0].name, element("div", { role: "status" })];
  const start = Object.assign(button(`↓ ${label}`, () => download(key, name, state)), { name, disabled: Boolean(refusal) });
  const words = element("div", { className: "quiet" }, refusal ? `Not yet: ${refusal}` : shows);
  return element("li", {}, start, element("div", {}, words, caution && message("doubt", "⚠ Check:", sentence(caution)), state));
}

export function showDownloads(offers) {
  const suited = offers.filter(({ key }) => key !== "values" || job.source !== "file");
  const first = suited.filter((each) => each.is_first).toSorted((a, b) => Boolean(a.refusal) - Boolean(b.refusal));
  byId("downloads").replaceChildren(...first.map(line));
  byId("others").replaceChildren(...suited.filter((each) => !each.is_first).map(line));
  byId("other-downloads").open = !first.length;
  byId("take").hidden = !offers.length;
}
