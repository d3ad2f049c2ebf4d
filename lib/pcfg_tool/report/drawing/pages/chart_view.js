"use strict";
// The triangle of CYK, and of the agenda. A view is described in steps.js.

const OUTCOMES = {
  add: "a new item",
  raise: "better than the way before",
  lose: "worse than the way before, so it is dropped",
  tie: "another way to the same item",
};

function chartView(trace, choose) {
  const { steps, rules, words, measure } = trace;
  const hasAgenda = trace.paradigm === "deductive";
  const keyOf = (item) => JSON.stringify(item);
  const items = new Map(); // each with the numbers of its steps
  steps.forEach((step, number) => {
    if (step.action === "empty") return;
    const key = keyOf(step.item);
    if (!items.has(key)) items.set(key, { item: step.item, numbers: [], takenAt: Infinity });
    items.get(key).numbers.push(number);
    if (step.action === "take") items.get(key).takenAt = number;
  });
  const cells = new Map();
  const heads = words.map((text) => element("div", "head", word(text)));
  const table = element("div", "triangle", heads);
  table.style.gridTemplateColumns = `repeat(${words.length}, minmax(min-content, auto))`;
  for (let start = 0; start < words.length; start++) {
    for (let end = start + 1; end <= words.length; end++) {
      const cell = element("div", "cell", element("span", "span", spanText(start, end)));
      cell.style.gridArea = `${start + 2} / ${end}`;
      cells.set(spanText(start, end), table.appendChild(cell));
    }
  }
  const cellOf = ([, start, end]) => cells.get(spanText(start, end));
  for (const entry of items.values()) {
    entry.button = element("button", "item");
    entry.button.onclick = () => choose(entry);
    cellOf(entry.item)?.append(entry.button);
  }
  const agenda = element("div", "agenda");
  const light = highlighter();
  let now = 0;

  const stepsOf = (entry) => entry.numbers.filter((n) => n <= now).map((n) => steps[n]);
  const itemElement = ([symbol, start, end], classes) =>
    element("span", `chip ${classes}`, symbolElement(symbol), isWord(symbol) ? "" : ` ${spanText(start, end)}`);

  /** The ways to an item so far, first the one that it keeps. */
  function waysOf(entry) {
    const ways = stepsOf(entry).filter((step) => step.parts);
    const kept = ways.findLast((step) => step.action === "add" || step.action === "raise");
    return [kept, ...ways.filter((step) => step !== kept)];
  }

  function fillButton(entry) {
    const own = stepsOf(entry);
    entry.button.classList.toggle("future", !own.length);
    entry.button.classList.toggle("waiting", hasAgenda && entry.takenAt > now);
    if (!own.length || entry.filledWith === own.length) return;
    entry.filledWith = own.length;
    const [way, ...others] = waysOf(entry);
    const splits = way.parts.slice(1).map(([, start]) => start);
    const isTie = (step) => step.action === "tie" && step.value === way.value;
    const more = others.filter((step) => measure !== "best" || isTie(step)).length;
    entry.button.replaceChildren(
      element("span", "name", symbolElement(entry.item[0]), " ", own[own.length - 1].value),
      element("span", "way", rightSide(rules[way.rule]), splits.length && ` @${splits}`, more && ` +${more}`),
    );
  }

  function fillAgenda() {
    const waiting = [...items.values()].filter((e) => e.numbers[0] <= now && now < e.takenAt);
    waiting.sort((a, b) => Math.min(a.takenAt, steps.length) - Math.min(b.takenAt, steps.length));
    const chips = waiting.slice(0, 40).map((entry) => {
      const chip = itemElement(entry.item, "waiting");
      chip.append(" ", element("small", "", stepsOf(entry).pop().value));
      return chip;
    });
    agenda.replaceChildren(element("b", "", "Agenda"), ...(chips.length ? chips : ["empty"]));
  }

  /** The tree of a way, in which each part has the way that it keeps. */
  function treeOf(way) {
    const root = labelNode(way.item[0], [], { way, state: "current", above: null });
    preorder([root], (node) => {
      node.children = (node.way?.parts ?? []).map((part, place) => {
        const state = node === root ? partClass(place) : undefined;
        const entry = items.get(keyOf(part));
        if (isWord(part[0])) return wordNode(part[0][0], { state });
        if (!entry || entry.numbers[0] > now) {
          return part[1] === part[2] ? emptyNode(part[0], { state }) : labelNode(part[0], [], { state });
        }
        let own = waysOf(entry)[0];
        for (let up = node; up; up = up.above) if (up.way === own) own = null; // a cycle
        const note = stepsOf(entry).pop().value;
        return labelNode(part[0], [], { way: own, state, above: node, note });
      });
      if (node.way && !node.children.length) node.children = [wordNode("ε")];
      return node.children.filter((child) => child.way);
    });
    root.note = way.product?.split(" = ").pop();
    return root;
  }

  /** The scene for a way to build an item, with its parts lit up. */
  function sceneOf(way, action, detail) {
    const entry = items.get(keyOf(way.item));
    const parts = way.parts.map((part, place) => [
      isWord(part[0]) ? heads[part[1]] : items.get(keyOf(part))?.button,
      partClass(place),
    ]);
    light([[cellOf(way.item), "active"], [entry.button, "current"], ...parts]);
    const chips = way.parts.map((part, place) => itemElement(part, partClass(place)));
    return {
      action,
      headline: spaced([itemElement(way.item, "current"), "→", ...(chips.length ? chips : ["ε"])]),
      detail: [way.product, detail].filter(Boolean).join(": "),
      rule: way.rule,
      span: way.item.slice(1),
      trees: [treeOf(way)],
      focus: entry.button,
    };
  }

  function scene(number) {
    now = number;
    items.forEach(fillButton);
    if (hasAgenda) fillAgenda();
    light([]);
    const step = steps[number];
    if (!step) return null;
    if (step.action === "empty") {
      light([[cellOf(step.item), "active"]]);
      const span = step.item.slice(1);
      const detail = "no rule builds anything over these words";
      return { action: "empty", headline: spanText(...span), detail, span, focus: cellOf(step.item) };
    }
    if (step.parts) {
      const outcome = OUTCOMES[step.action] ?? `the cell now holds ${step.value}`;
      const isQueued = hasAgenda && step.action === "add";
      const action = { lose: "drop", tie: hasAgenda ? "drop" : "tie" }[step.action] ?? step.action;
      return sceneOf(step, action, isQueued ? "it goes on the agenda" : outcome);
    }
    const kept = sceneOf(waysOf(items.get(keyOf(step.item)))[0], step.action);
    const total = step.value ? `; it ends with ${step.value}` : "";
    const isTaken = step.action === "take";
    kept.detail = isTaken
      ? "the agenda's best item goes into the chart"
      : `this item has more ways than are listed${total}`;
    return kept;
  }

  function ending() {
    const root = items.get(keyOf([trace.start, 0, words.length]));
    if (!root) return null;
    const value = stepsOf(root).pop().value;
    const meaning = { best: "the best tree weighs", sum: "all trees weigh", count: "number of trees:" };
    const detail = value ? `${meaning[measure]} ${value}` : `${trace.start} covers the sentence`;
    return { ...sceneOf(waysOf(root)[0], "accept"), detail };
  }

  /** The scene for a chosen item. Each further choice of it shows its next way. */
  function chosen(entry, times) {
    const ways = waysOf(entry);
    const at = times % ways.length;
    const detail = ways.length > 1 && `way ${at + 1} of ${ways.length}; choose it again for the next`;
    return sceneOf(ways[at], "item", detail);
  }

  const body = element("div", "fitted", hasAgenda && agenda, table);
  return { title: "Chart", body, scene, ending, chosen, opening: "The chart is empty." };
}
