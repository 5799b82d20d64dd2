// Users' text only ever becomes a text node or a property, never markup.
export const byId = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const choose = (name, value) => (document.querySelector(`[name=${name}][value=${value}]`).checked = true);
export const sentence = (text) => text[0].toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? "" : ".");

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

export const button = (label, onclick) => element("button", { type: "button", onclick }, label);

// The lead says in words what the colour says.
export const message = (style, lead, ...children) =>
  element("div", { className: `message ${style}` }, element("strong", {}, lead), " ", ...children);

// `options` are pairs of a value and its label.
export function menu(ariaLabel, options, value, onChoice, properties = {}) {
  const offered = options.some(([known]) => known === value) ? options : [[value, value || "choose…"], ...options];
  const items = offered.map(([known, label]) => element("option", { value: known, selected: known === value }, label));
  return element("select", { ariaLabel, onchange: ({ target }) => onChoice(target.value), ...properties }, ...items);
}

export const asOptions = (names) => names.map((name) => [name, name]);

// Draws anew only if `basis` has changed, so that what she is typing in stays.
export function redraw(id, basis, children) {
  const [part, key] = [byId(id), JSON.stringify(basis)];
  if (part.drawnFor !== key) Object.assign(part, { drawnFor: key }).replaceChildren(...children());
}

export function offer(blob, download) {
  const href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
