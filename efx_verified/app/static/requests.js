// Sends the job, and follows the answer. Aborting it ends the work on the server.
import { bytesOf } from "./jobfile.js";
import { MOST_BYTES } from "./limits.js";
import { job } from "./store.js";
import { typedFile } from "./typed.js";

const SENT = "reading roles ignore_constraints kind agent_word good_word seats load places shares rules ballot".split(" ");
const failure = (words) => ({ error: { parts: [words] } });

export function filesInUse() {
  if (job.source === "typed") return typedFile();
  if (job.source !== "paste") return job.files;
  return job.pasted.trim() ? [{ name: job.pasted.includes("\t") ? "values.tsv" : "values.txt", blob: new Blob([job.pasted]) }] : [];
}

export const solvingChoices = () => ({
  seed: Number(job.solving.seed ?? 0),
  time_limit: Number(job.solving.time_limit ?? 60),
  envy_free: Boolean(job.solving.envy_free),
  ...job.fallback,
});

function bodyFor(task, download) {
  const files = [...filesInUse()];
  if (task !== "read" && job.keeps && job.earlier) files.push({ name: "/earlier result", blob: job.earlier.blob });
  if (task !== "read" && task !== "solve" && job.result) files.push({ name: "/result", blob: job.result.blob });
  const choices = {
    ...Object.fromEntries(SENT.map((field) => [field, job[field]])),
    uses: { ...job.saved_uses, ...job.uses },
    solving: solvingChoices(),
    download,
    files: files.map(({ name, blob }) => [name, blob.size]),
  };
  return new Blob([JSON.stringify(choices), "\n", ...files.map(({ blob }) => blob)]);
}

// Resolves to the result, with the `blob` of any file that came, or to null if it was aborted.
export async function ask(task, { signal, download = "" } = {}) {
  const body = bodyFor(task, download);
  if (body.size > MOST_BYTES) return failure(`The files are larger than the limit of ${MOST_BYTES >> 20} MB.`);
  try {
    const response = await fetch(task, { method: "POST", body, signal });
    if (!response.ok) return failure(await response.text());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    const pieces = [];
    let pending = "";
    let result = failure("The work ended with no answer. Was the program stopped, or did memory run out?");
    for (let chunk; !(chunk = await reader.read()).done; ) {
      const lines = chunk.value.split("\n");
      lines[0] = pending + lines[0];
      pending = lines.pop();
      for (const event of lines.map((line) => JSON.parse(line))) {
        if ("result" in event) result = event.result;
        else pieces.push(new Blob([bytesOf(event.piece)]));
      }
    }
    return signal?.aborted ? null : { ...result, blob: pieces.length ? new Blob(pieces) : null };
  } catch {
    if (signal?.aborted) return null;
    return failure("No answer came, so the program behind this page has ended. Start it again; your job is still here.");
  }
}
