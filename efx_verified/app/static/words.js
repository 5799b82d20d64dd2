// The words of this job. In a text, {good} becomes "workshop" and {Agents} "Pupils".
import { all } from "./dom.js";

let words = {};

export const say = (text) =>
  text.replace(/\{([a-z ]+)\}/gi, (_, key) => {
    const word = words[key.toLowerCase()] ?? "";
    return key === key.toLowerCase() ? word : word.replace(/^./, (first) => first.toUpperCase());
  });

export const counted = (count, key) => `${count.toLocaleString("en")} ${say(count === 1 ? `{${key}}` : `{${key}s}`)}`;

export function useWords(latest) {
  words = latest ?? words;
  for (const part of all("[data-say]")) part.textContent = say(part.dataset.say);
}
