"use strict";
// Shows only the shares and goods in which the typed text is part of a name, whatever its case and accents.
{
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const lists = [...document.querySelectorAll("details.list")].map((list) => ({
    list,
    wasOpen: list.open,
    entries: [...list.querySelectorAll(".share, .holding")].map((node) => ({
      node,
      names: plain([...node.querySelectorAll("bdi")].map((name) => name.textContent).join("\n")),
    })),
  }));
  const input = document.getElementById("find");
  input.addEventListener("input", () => {
    const wanted = plain(input.value.trim());
    let found = 0;
    for (const { list, wasOpen, entries } of lists) {
      for (const { node, names } of entries) {
        node.hidden = !names.includes(wanted);
        found += !node.hidden;
      }
      list.open = wasOpen || wanted !== "";
    }
    document.getElementById("found").textContent = wanted && `${found} ${found === 1 ? "match" : "matches"}`;
  });
  window.addEventListener("beforeprint", () => lists.forEach(({ list }) => (list.open = true)));
  document.getElementById("finder").hidden = false;
}
