"use strict";
// Earley's item sets. A view is described in steps.js.

function earleyView(trace, choose) {
  const { steps, rules, words } = trace;
  const sets = [...words, ""].map((_, position) => {
    const read = position ? ["after ", word(words[position - 1])] : "";
    return element("div", "set", element("div", "head", element("b", "", `Set ${position} `), read));
  });
  const buttons = steps.map((step, number) => {
    const button = element(
      "button",
      `item ${step.action}`,
      element("span", "number", `${number + 1}`),
      ruleElement(rules[step.rule], step.dot),
      element("span", "span", spanText(...step.span)),
    );
    button.onclick = () => choose(step);
    return sets[step.span[1]].appendChild(button);
  });
  const light = highlighter();
  const sourcesOf = (step) => step.from.map((number) => steps[number - 1]);
  const firstOf = (step) => {
    while (step.dot) [step] = sourcesOf(step);
    return step;
  };

  /** An item's node, with the children that it has found and those that it still wants. */
  function nodeOf(step) {
    const rule = rules[step.rule];
    const children = rule.children.map((child) => symbolNode(child, { state: "pending" }));
    for (let own = step; own.dot; [own] = sourcesOf(own)) {
      Object.assign(children[own.dot - 1], { state: undefined, step: sourcesOf(own)[1] });
    }
    return labelNode(rule.parent, children.length ? children : [wordNode("ε")]);
  }

  /** The tree of an item, inside those of the items that predicted it. */
  function treeOf(step) {
    let root = Object.assign(nodeOf(step), { state: "current" });
    if (step.dot) root.children[step.dot - 1].state = "part1";
    for (let [asker] = sourcesOf(firstOf(step)); asker; [asker] = sourcesOf(firstOf(asker))) {
      const above = nodeOf(asker);
      above.children[asker.dot] = root;
      root = above;
    }
    preorder([root], (node) => (node.children = node.step ? nodeOf(node.step).children : node.children));
    return root;
  }

  function detailOf(step) {
    const rule = rules[step.rule];
    const [first, second] = step.from.map((n, at) => element("span", `chip ${partClass(at)}`, `item ${n}`));
    const passed = step.dot && symbolElement(rule.children[step.dot - 1]);
    if (step.action === "scan") return [first, " wants ", passed, ", which is the next word"];
    if (step.action === "complete") return [first, " waits for ", passed, ", which ", second, " has found"];
    return [first ?? "the sentence", " wants ", symbolElement(rule.isAdded ? trace.start : rule.parent)];
  }

  function sceneOf(step) {
    const focus = buttons[steps.indexOf(step)];
    light([[focus, "current"], ...step.from.map((n, at) => [buttons[n - 1], partClass(at)])]);
    const item = [ruleElement(rules[step.rule], step.dot), ` ${spanText(...step.span)}`];
    return {
      action: step.action,
      headline: element("span", "chip current", item),
      detail: detailOf(step),
      rule: step.rule,
      span: step.span,
      trees: [treeOf(step)],
      hangs: true,
      focus,
    };
  }

  function scene(number) {
    buttons.forEach((button, at) => button.classList.toggle("future", at > number));
    light([]);
    return steps[number] ? sceneOf(steps[number]) : null;
  }

  function ending() {
    const top = steps.length && rules[steps[0].rule].parent;
    const last = steps.find(({ rule, dot, span }) => {
      const { parent, children } = rules[rule];
      return parent === top && dot === children.length && span[0] === 0 && span[1] === words.length;
    });
    return last && { ...sceneOf(last), action: "accept", detail: `${trace.start} covers the sentence` };
  }

  const body = element("div", "fitted sets", sets);
  return { title: "Item sets", body, scene, ending, chosen: sceneOf, opening: "The sets are empty." };
}
