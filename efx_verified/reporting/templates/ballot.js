"use strict";
// Collects one person's answers, keeps them as a draft, and gives them out as a file that formats/ballots.py reads.
const byId = (id) => document.getElementById(id);
const question = JSON.parse(byId("question").textContent);
const answers = [...document.querySelectorAll(".answer")];
const fields = [byId("name"), ...answers];
const draftKey = `efx-ballot-${question.list}`;

// Each reader gives the answer or else the field at fault, and words on how things stand.
function points() {
  const texts = answers.map((field) => field.value.normalize("NFKC").trim());
  const wrong = texts.findIndex((text) => !/^\d{0,7}$/.test(text));
  if (wrong >= 0) return { fault: answers[wrong], words: `Give ${question.items[wrong]} a whole number, in digits only.` };
  const left = question.budget - texts.reduce((sum, text) => sum + Number(text), 0);
  const count = `${Math.abs(left)} point${Math.abs(left) === 1 ? "" : "s"}`;
  if (left) return { fault: true, words: left > 0 ? `${count} left to spread.` : `${count} too many.` };
  const given = question.items.map((item, k) => [item, Number(texts[k])]).filter(([, value]) => value);
  return { answer: { points: Object.fromEntries(given) }, words: `All ${question.budget} points are spread.` };
}

function ranking() {
  const chosen = answers.filter((field) => field.value).map((field) => question.items[field.value]);
  const gap = answers.findIndex((field, k) => !field.value && k < Math.max(1, chosen.length));
  if (gap >= 0) return { fault: answers[gap], words: `Choice ${gap + 1} is still open.` };
  const twice = chosen.findIndex((item, k) => chosen.indexOf(item) < k);
  if (twice >= 0) return { fault: answers[twice], words: `${chosen[twice]} is chosen twice.` };
  return { answer: { ranking: chosen }, words: `${chosen.length} of ${question.choices} chosen.` };
}

const read = "budget" in question ? points : ranking;

function show({ fault, words }, isRefusal = false) {
  byId("state").textContent = isRefusal ? `Not saved. ${words}` : words;
  byId("state").className = isRefusal ? "refused" : "";
  for (const field of fields) field.setAttribute("aria-invalid", field === fault && (isRefusal || field.value !== ""));
  if (isRefusal) fault.focus?.();
}

function withStorage(act) {
  try {
    act(localStorage);
  } catch {
    byId("draft").textContent = "This browser keeps no draft, so finish before you close the page.";
  }
}

function save(event) {
  event.preventDefault();
  const [name, state] = [byId("name").value.trim(), read()];
  if (!name) return show({ fault: byId("name"), words: "Give your name." }, true);
  if (state.fault) return show(state, true);
  const { format, list, items, ...rule } = question;
  const content = `${JSON.stringify({ format, list, name, ...rule, ...state.answer, items }, null, 1)}\n`;
  const link = byId("again");
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob([content], { type: "application/json" }));
  link.download = byId("file").textContent = `ballot-${[...name.replace(/[^\p{L}\p{M}\p{N}]+/gu, "-")].slice(0, 40).join("")}.json`;
  show(state);
  byId("done").hidden = false;
  link.click();
  byId("done").focus();
}

const form = byId("efx-ballot");
form.onsubmit = save;
form.oninput = form.onchange = () => {
  byId("done").hidden = true;
  show(read());
  withStorage((storage) => storage.setItem(draftKey, JSON.stringify(fields.map((field) => field.value))));
};
form.onkeydown = (event) => {
  const at = fields.indexOf(event.target);
  if (event.key !== "Enter" || event.isComposing || event.target.tagName !== "INPUT") return;
  event.preventDefault();
  (fields[at + 1] ?? byId("save")).focus();
};
byId("forget").onclick = () => {
  form.reset();
  form.oninput();
  withStorage((storage) => storage.removeItem(draftKey));
};
withStorage((storage) => JSON.parse(storage.getItem(draftKey) ?? "[]").forEach((value, k) => (fields[k].value = value)));
show(read());
