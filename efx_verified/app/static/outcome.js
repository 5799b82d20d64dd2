// Steps 4 and 5: what the answer means, the ways on, and what can be taken away.
import { all, button, byId, element, message, sentence } from "./dom.js";
import { worded } from "./sheet.js";

const DOWNLOADS = {
  report: ["Report", "report.html", "text/html"],
  csv: ["Spreadsheet (CSV)", "allocation.csv", "text/csv"],
  certificate: ["Certificate", "certificate.json", "application/json"],
};

export function clearOutcome(...shown) {
  byId("outcome").replaceChildren(...shown);
  byId("take").hidden = true;
  byId("report").replaceChildren();
  for (const link of all("#downloads a")) URL.revokeObjectURL(link.href);
  byId("downloads").replaceChildren();
}

// `again` solves once more, with some options added to those that were `asked`.
export function showOutcome(result, asked, again, fileName) {
  clearOutcome(result.error ? message("bad", "✗ Not solved:", ...worded(result.error.parts)) : explained(result, asked, again));
  byId("outcome").focus();
  if (result.files) takeAway(result, fileName);
}

function explained({ claim, verdict, obstacle, notes, warnings, has_terms: hasTerms }, asked, again) {
  const ways = (...buttons) => element("p", { className: "row" }, ...buttons);
  const lesser = asked.relax || asked.partial ? [] : [
    button("Accept a weaker kind of fairness", () => again({ relax: true })),
    !hasTerms && button("Leave a few things over", () => again({ partial: true })),
  ];
  if (!claim) {
    const longer = Math.max(60, 5 * asked.time_limit);
    const words = `${sentence(verdict)} That does not mean that no fair division exists.`;
    return message("doubt", "? Undecided.", words, ways(button(`Allow ${longer} seconds`, () => again({ time_limit: longer })), ...lesser));
  }
  if (claim.startsWith("no-feasible")) {
    const words = `${sentence(obstacle ?? verdict)} Ask for less, allow more, or lift a conflict or a pin.`;
    return message("bad", "✗ The limits cannot be met.", words, ways(button("Change the limits", () => all("#say input:checked")[0].focus())));
  }
  if (claim.startsWith("no-")) {
    const words = "However it is divided, someone envies another even with one thing taken away, or a place is wasted. The report has the proof.";
    return message("bad", "✗ No EFX division exists.", hasTerms ? words : words.replace(", or a place is wasted", ""), ways(...lesser));
  }
  const remarks = [
    ...warnings,
    asked.envy_free && !notes.envy_free && "No division with no envy at all was found.",
    notes.lottery?.mattered && `Other divisions are just as good, and lottery number ${asked.seed} chose this one.`,
    notes.checks && "A doubt from step 2 is still open, and the report repeats it.",
  ].filter(Boolean);
  const isFull = claim === "efx-allocation";
  return message(isFull && !warnings.length ? "good" : "doubt", isFull ? "✓ Found." : "⚠ Found, with a weaker claim.", [sentence(verdict), ...remarks].join(" "));
}

function takeAway({ files, command }, fileName) {
  const link = (label, download, href) => element("a", { className: "download", download, href }, `↓ ${label}`);
  const links = Object.entries(DOWNLOADS).filter(([key]) => key in files)
    .map(([key, [label, name, type]]) => link(label, name, URL.createObjectURL(new Blob([files[key]], { type }))));
  links.push(link("verify.html", "verify.html", "verify.html"));
  if (files.values) links.push(link("The values", fileName, URL.createObjectURL(new File([files.values], fileName))));
  byId("downloads").replaceChildren(...links);
  byId("needs-file").hidden = !files.values;
  byId("command").textContent = command;
  const frame = element("iframe", { title: "The report", src: "frame", sandbox: "allow-scripts" });
  frame.addEventListener("load", () => frame.contentWindow.postMessage(files.report, "*"), { once: true });
  byId("report").replaceChildren(frame);
  byId("take").hidden = false;
}
