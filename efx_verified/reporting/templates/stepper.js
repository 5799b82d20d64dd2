"use strict";
// Redraws the hypergraph as it stood after each step. The last position is the certified allocation.
const element = (id) => document.getElementById(id);
const steps = JSON.parse(element("steps").textContent);
const position = element("position");
const last = steps.length + 1;
const goods = [...document.querySelectorAll("#drawing .good")].map((node, index) => ({
  node,
  tie: element(`tie-${index}`),
  ends: node.dataset.ends.split(" ").filter(Boolean).map(Number),
  finalHolder: Number(node.dataset.holder),
  finallyParked: node.classList.contains("parked"),
}));

function holdersAfter(count) {
  const holders = goods.map(() => -1);
  for (const step of steps.slice(0, count)) {
    for (const good of step.released) holders[good] = -1;
    for (const good of step.taken) holders[good] = step.agent;
  }
  return holders;
}

function draw(good, holder, parked, changed) {
  const agent = element(`agent-${holder}`);
  good.node.dataset.holder = holder;
  good.node.classList.toggle("free", !agent);
  good.node.classList.toggle("changed", changed);
  good.node.querySelector(".number").textContent = agent ? holder + 1 : "";
  for (const part of [good.node, good.tie]) {
    part.classList.toggle("parked", parked);
    part.style.setProperty("--hue", agent ? agent.style.getPropertyValue("--hue") : "0");
  }
  good.tie.setAttribute("x2", agent ? agent.dataset.x : good.tie.getAttribute("x1"));
  good.tie.setAttribute("y2", agent ? agent.dataset.y : good.tie.getAttribute("y1"));
}

function show(count) {
  const holders = holdersAfter(count);
  const step = steps[count - 1];
  goods.forEach((good, index) => {
    const holder = holders[index];
    if (count === last) draw(good, good.finalHolder, good.finallyParked, false);
    else draw(good, holder, holder >= 0 && !good.ends.includes(holder), Boolean(step?.taken.includes(index)));
  });
  const moved = goods.filter((good, index) => good.finalHolder !== holders[index]).length;
  const ending = moved ? `Goods that are not where the construction put them: ${moved}.` : "It is the construction's own result.";
  element("step").textContent = step
    ? `Step ${count} of ${steps.length}. ${step.text}`
    : count === 0 ? "At the start, every good is free." : `The certified allocation. ${ending}`;
  position.value = count;
  element("back").disabled = count === 0;
  element("next").disabled = count === last;
}

position.addEventListener("input", () => show(Number(position.value)));
element("back").addEventListener("click", () => show(Number(position.value) - 1));
element("next").addEventListener("click", () => show(Number(position.value) + 1));
window.addEventListener("beforeprint", () => show(last));
element("stepper").hidden = false;
show(last);
