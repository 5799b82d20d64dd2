"use strict";
// Checks any certificate that is dropped on the page.
const OUTCOMES = [
  ["yes", "✓ The certificate holds"],
  ["no", "✗ The certificate is rejected"],
  ["partly", "? No verdict: this file cannot be read as a certificate"],
];
const WEAKER = ["partly", "✓ The certificate holds, but its claim is a weaker one"];

function showFinePrint({ terms = [], warnings, bounds }) {
  for (const [id, sentences] of Object.entries({ terms, warnings, bounds })) fillList(id, sentences);
  byId("confirm").textContent = `Confirm that yours are right${terms.length ? ", and that you agreed to the terms above" : ""}.`;
}

function verdictOf({ code, weaker, terms, warnings }) {
  if (code !== 0) return OUTCOMES[code] ?? NO_VERDICT;
  const [style, headline] = weaker ? WEAKER : OUTCOMES[0];
  const within = headline.replace("holds", terms.length ? "holds within its terms" : "holds");
  return warnings.length ? ["partly", `${within}. ${seeWarnings(warnings)}`] : [style, within];
}

// People try their spreadsheet or their own page here.
function plainly(line) {
  const advice = "this is no certificate. That is a file such as certificate.json. A personal page checks itself: just open it";
  return line.startsWith("UNREADABLE: it is not JSON") ? `${advice}. Detail: ${line.replace(/^.*?JSON\W*/, "")}` : line.replace(/^UNREADABLE: /, "");
}

function check(files) {
  if (!files.length) return;
  worker?.terminate();
  worker = null;
  byId("checked").hidden = true;
  byId("tables").replaceChildren();
  sections.length = 0;
  showFinePrint({});
  byId("find").value = "";
  if (files.length > 1) return say(NO_VERDICT, "Give one file at a time.");
  const file = files[0];
  say(["waiting", "Checking…"], file.name);
  startWorker({ file }, (data) => {
    say(verdictOf(data), `${file.name}: ${plainly(data.line)}.`);
    showFinePrint(data);
    byId("checked").hidden = !data.tables.length;
    byId("fingerprint").textContent = data.fingerprint ?? "";
    byId("comparing").hidden = !data.fingerprint;
    data.tables.forEach((table, number) => addTable(table, number));
  });
}

takeFiles(check);
byId("find").oninput = () => sections.forEach((_, table) => askFor(table, 0));
