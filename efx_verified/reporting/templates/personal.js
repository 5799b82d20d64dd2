"use strict";
// Checks the certificate inside a personal page, and tells its owner what that shows.
const { place, vocabulary, chores } = JSON.parse(byId("viewer").textContent);
const certificate = new Blob([byId("certificate").textContent], { type: "application/json" });
const MOST_DIFFERENCES = 100;

// As reporting/vocabulary.py does it.
function reworded(words) {
  const swap = (found) => {
    const other = Object.hasOwn(vocabulary.swaps, found.toLowerCase()) ? vocabulary.swaps[found.toLowerCase()] : found;
    return /^(?!EF|Nash)[A-Z]/.test(found) ? other[0].toUpperCase() + other.slice(1) : other;
  };
  const parts = words.split(new RegExp(vocabulary.names, "u"));
  return parts.map((part, k) => (k % 2 ? part : part.replace(new RegExp(vocabulary.ours, "giu"), swap))).join("");
}

function promiseOf(claim) {
  const without = (which) => (chores
    ? `By your own costs, your share is no worse than anyone's once ${which} is taken out of yours.`
    : `By your own values, nobody's share is better than yours once ${which} is taken out of it.`);
  const thing = chores ? "chore" : "good";
  if (claim === "feasible-allocation") return ["keeps the rules, but is not claimed to be fair", "Nothing more was checked."];
  if (claim === "ef1-allocation") return ["is only nearly fair to you", without(`the ${thing} that matters most`)];
  const leftOver = claim === "efx-partial" ? ", but leaves something over" : "";
  return [`is fair to you${leftOver}`, without(`any one ${thing}`)];
}

function showVerdict({ claim, weaker, own, terms, warnings }) {
  const [verdict, meaning] = promiseOf(claim);
  const doubts = [
    ...(own.isSilent ? [`No ${chores ? "costs" : "values"} of yours were used, so any result would count as fair to you.`] : []),
    ...(own.share.length || chores ? [] : ["You get nothing. The rule of fairness allows that where there is too little to go round."]),
    ...warnings,
  ];
  const headline = `✓ Checked on your device: the result ${verdict}${terms.length ? ", within its terms" : ""}`;
  say([weaker || doubts.length ? "partly" : "yes", doubts.length ? `${headline}. ${seeWarnings(doubts)}` : headline], reworded(meaning));
  fillList("warnings", doubts.map(reworded));
  fillList("terms", terms.map(reworded));
}

function showOwn({ name, share, rules }) {
  byId("name").textContent = name;
  const chip = (good) => Object.assign(element("bdi", good.name, good.isPinned ? " (promised)" : ""), { className: `chip${good.isPinned ? " pinned" : ""}` });
  byId("share").replaceChildren(...(share.length ? share.flatMap((good) => [chip(good), " "]) : ["Nothing"]));
  fillList("own-rules", rules.map(reworded));
  byId("same-rules").hidden = rules.length > 0;
}

function showComparison({ isBallot, signer, count, differences = [] }) {
  const [style, words] = !isBallot ? ["partly", "? This file is no ballot. Choose the one that the ballot page gave you."]
    : signer !== null ? ["partly", `? This ballot is from ${signer}, and this page is for ${byId("name").textContent}.`]
    : differences.length ? ["no", "✗ What was used is not what your ballot says:"]
    : ["yes", `✓ Exactly the values of your ballot were used, for all ${count} on its list.`];
  const listed = signer === null ? differences : [];
  const more = listed.length > MOST_DIFFERENCES ? [`And ${listed.length - MOST_DIFFERENCES} more.`] : [];
  fillList("compared", [...listed.slice(0, MOST_DIFFERENCES), ...more]);
  Object.assign(byId("compared"), { hidden: false, className: `verdict aside ${style}` });
  byId("compared").querySelector("strong").textContent = words;
}

function hear(data) {
  if (data.ballot) return showComparison(data.ballot);
  if (data.code !== 0) {
    for (const part of document.querySelectorAll(".told")) part.hidden = true;
    const failure = data.code === 1 ? ["no", "✗ The check failed. Do not rely on this page, and tell the organiser"] : NO_VERDICT;
    return say(failure, `${data.line}.`);
  }
  showVerdict(data);
  showOwn(data.own);
  byId("fingerprint").textContent = data.fingerprint;
  byId("line").textContent = reworded(data.line);
  data.tables.forEach(({ title, headings, isOwn }, table) => {
    const worded = { title: reworded(title), headings: headings.map(reworded) };
    addTable(worded, table, byId(isOwn ? "own-values" : "tables"));
  });
  byId("checked").hidden = false;
  takeFiles(([ballot]) => ballot && worker.postMessage({ ballot }));
}

byId("save").href = URL.createObjectURL(certificate);
say(["waiting", "Checking…"], "");
startWorker({ file: certificate, viewer: place }, hear);
