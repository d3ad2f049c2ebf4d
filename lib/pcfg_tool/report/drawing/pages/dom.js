"use strict";
// What both pages use. Text from the data only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const readData = () => JSON.parse(byId("data").textContent);

/** An element of some classes, holding elements and strings. Empty ones are left out. */
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children.flat(2).filter(Boolean));
  return made;
}

/** Runs the action for a key, unless the key belongs to the browser or to a field. */
function onKeys(actions) {
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !actions[event.key]) return;
    const field = event.target;
    const isUpOrDown = event.key === "ArrowUp" || event.key === "ArrowDown";
    if (field.matches("input[type=search]") && !isUpOrDown) return;
    if (field.matches("select") && (isUpOrDown || event.key === " ")) return;
    event.preventDefault();
    actions[event.key]();
  });
}

/** Scrolls a box, and nothing around it, so that one of its elements shows. */
function reveal(box, inner) {
  const outer = box.getBoundingClientRect();
  const own = inner.getBoundingClientRect();
  const shift = (before, after) => (before < 8 ? before - 8 : Math.max(after + 8, 0));
  box.scrollTop += shift(own.top - outer.top, own.bottom - outer.bottom);
  box.scrollLeft += shift(own.left - outer.left, own.right - outer.right);
}
