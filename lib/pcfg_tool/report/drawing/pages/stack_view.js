"use strict";
// The stack of the top-down and the shift-reduce parser. A view is described in steps.js.

const MOST_ON_STACK = 24;
const MOVES_LISTED = 200;

function stackView(trace, _choose, goTo) {
  const { steps, rules, words } = trace;
  const isTopDown = trace.paradigm === "top-down";
  const isMove = (step) => ["expand", "match", "shift", "reduce"].includes(step.action);
  // For each step, the latest move that is not taken back, with a link to the move before.
  const path = [null];
  const latest = steps.map((step) => {
    if (isMove(step)) path[step.depth] = { step, before: path[step.depth - 1] };
    return path[step.depth];
  });

  /** The stack, top last, and the trees after a move. A node knows the depth that made it. */
  function replay(link) {
    const moves = [];
    for (; link; link = link.before) moves.push(link.step);
    const root = labelNode(trace.start, [], { made: 0 });
    const stack = isTopDown ? [root] : [];
    for (const { action, depth, position, rule, isSolid } of moves.reverse()) {
      const made = { made: depth };
      const childrenBy = (solid) => {
        const children = rules[rule].children.map((c, at) => (isSolid?.[at] === false ? emptyNode(c, made) : solid(c)));
        return children.length ? children : [wordNode("ε", made)];
      };
      if (action === "shift") {
        stack.push(wordNode(words[position - 1], { ...made, used: depth }));
      } else if (action === "match") {
        stack.pop().used = depth;
      } else if (action === "expand") {
        const goals = [];
        const children = childrenBy((child) => goals[goals.push(symbolNode(child, made)) - 1]);
        Object.assign(stack.pop(), { children, used: depth });
        stack.push(...goals.reverse());
      } else {
        const count = rules[rule].children.filter((_, at) => isSolid?.[at] !== false).length;
        const found = stack.splice(stack.length - count);
        stack.push(labelNode(rules[rule].parent, childrenBy(() => found.shift()), { ...made, used: depth }));
      }
    }
    return { stack, trees: isTopDown ? [root] : stack.slice() };
  }

  /** The trees at a step. A backtrack shows the dead end, with all that it takes back. */
  function treesAt(number) {
    const step = steps[number];
    const isBack = step.action === "backtrack";
    const { stack, trees } = replay(latest[isBack ? number - 1 : number]);
    if (isTopDown) stack.forEach((node, at) => (node.state = at === stack.length - 1 ? "goal" : "pending"));
    for (const node of preorder(trees)) {
      if (isBack && node.made > step.depth) node.state = "undone";
      if (isMove(step) && node.used === step.depth) node.state = "current";
    }
    const unread = words.slice(steps[isBack ? number - 1 : number].position);
    return isTopDown ? trees : [...trees, ...unread.map((text) => wordNode(text, { state: "pending" }))];
  }

  const [stackRow, inputRow] = [element("div", "chips stack"), element("div", "chips input")];
  const log = element("div", "log");
  const heading = (text) => element("h3", "", text);
  const side = `Stack, top on the ${isTopDown ? "left" : "right"}`;
  const body = element("div", "machine", heading(side), stackRow, heading("Input"), inputRow, heading("Steps"), log);

  function headlineOf(step) {
    if (step.rule !== undefined) return ruleElement(rules[step.rule]);
    return isMove(step) ? word(words[step.position - 1]) : "";
  }

  function fill(number, stack) {
    const step = steps[number];
    const chips = stack.slice(-MOST_ON_STACK).map((node) => {
      const isNew = isMove(step) && node.made === step.depth;
      return element("span", `chip ${isNew ? "current" : ""}`, symbolElement(node.isWord ? [node.text] : node.text));
    });
    if (stack.length > MOST_ON_STACK) chips.unshift(`${stack.length - MOST_ON_STACK} more`);
    stackRow.replaceChildren(...(isTopDown ? chips.reverse() : chips));
    inputRow.replaceChildren(...words.slice(step.position).map((text) => element("span", "chip", word(text))));
    const alive = new Set();
    for (let link = latest[number]; link; link = link.before) alive.add(link.step);
    const first = Math.max(number - MOVES_LISTED, 0);
    const rows = steps.slice(first, number + 1).map((own, at) => {
      const state = own === step ? "current" : isMove(own) && !alive.has(own) ? "undone" : "";
      const row = element("button", `item ${state}`, element("span", `verb ${own.action}`, own.action), headlineOf(own));
      row.onclick = () => goTo(first + at);
      return row;
    });
    log.replaceChildren(...rows);
    log.scrollTop = log.scrollHeight;
  }

  function detailOf(step) {
    const parent = step.rule !== undefined && symbolElement(rules[step.rule].parent);
    const empty = step.isSolid && "; a child stays empty";
    return {
      start: isTopDown ? `the only goal is ${trace.start}` : "the stack is empty",
      expand: ["the goal ", parent, " gives way to its children", empty],
      match: "the goal is the next word",
      shift: "the next word goes on the stack",
      reduce: ["the top of the stack becomes ", parent, empty],
      backtrack: step.why ?? "this way leads no further",
      accept: `all words are read, and ${isTopDown ? "no goal is left" : `the stack is ${trace.start}`}`,
      stop: step.why,
    }[step.action];
  }

  function scene(number) {
    const step = steps[number];
    if (!step) return null;
    fill(number, replay(latest[number]).stack);
    return {
      action: step.action,
      headline: headlineOf(step),
      detail: detailOf(step),
      rule: step.rule,
      span: [0, step.position],
      trees: treesAt(number),
      hangs: isTopDown,
    };
  }

  function ending() {
    const accepted = steps.flatMap((step, number) => (step.action === "accept" ? [number] : []));
    if (!accepted.length) return null;
    const detail = accepted.length > 1 ? `the search found ${accepted.length} trees; this is the first` : "the search found this tree";
    return { action: "accept", detail, span: [0, words.length], trees: treesAt(accepted[0]), hangs: isTopDown };
  }

  return { title: isTopDown ? "Goals" : "Shifts and reductions", body, scene, ending };
}
