"use strict";
// Draws trees as SVG that stands alone. Nothing here recurses, so a tree may be of any depth.
//
// A node is { text, children, isWord } and may have a `note` to show under its text, a `state`
// that is a key of MARKS, and `isFolded`, which draws a triangle over its words.

const FONT = "Helvetica, Arial, sans-serif";
const INKS = { line: "#7b8794", phrase: "#1a56a8", tag: "#1b7340", word: "#111", note: "#56626f" };
const MARKS = {
  current: { fill: "#ffe58a" },
  part0: { fill: "#cfe4ff" },
  part1: { fill: "#c9f0d5" },
  part2: { fill: "#f1d9fb" },
  goal: { ink: "#16202b", border: "#16202b", isDashed: true },
  pending: { ink: "#6b7785", isDashed: true },
  undone: { ink: "#c02626", fill: "#fde3e3", isDashed: true },
  doubtful: { ink: "#b34700" },
};
const [SIZE, NOTE_SIZE, GAP, LEVEL, MARGIN] = [16, 12, 14, 46, 14];

const wordNode = (text, more) => ({ text, children: [], isWord: true, ...more });
const labelNode = (text, children = [], more) => ({ text, children, ...more });
const isTag = (node) => node.children.length === 1 && Boolean(node.children[0].isWord);

/** The nodes under some roots, parents first. `childrenOf` may hide some. */
function preorder(roots, childrenOf = (node) => node.children) {
  const found = [];
  for (const waiting = roots.slice().reverse(); waiting.length; ) {
    const node = waiting.pop();
    found.push(node);
    const children = childrenOf(node);
    for (let at = children.length; at--; ) waiting.push(children[at]);
  }
  return found;
}

const wordsUnder = (node) => preorder([node]).filter((n) => n.isWord).map((n) => n.text);
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size, isBold) {
  ruler.font = `${isBold ? "bold " : ""}${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

function svgElement(tag, attributes, text) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, typeof value === "number" ? +value.toFixed(1) : value);
  }
  if (text) made.textContent = text;
  return made;
}

/** A box for each node that shows, parents first, with its centre `x` and its `level`. */
function layOut(roots, { hangs, hidesTags }) {
  const boxed = (node) => ({ node: hidesTags && isTag(node) ? node.children[0] : node });
  const tops = roots.map((node) => ({ node, depth: 0 }));
  const boxes = preorder(tops, (box) => {
    const { node } = box;
    const below = node.isFolded ? [wordNode(wordsUnder(node).join(" "))] : node.children;
    box.children = below.map((child) => ({ ...boxed(child), depth: box.depth + 1 }));
    return box.children;
  });
  const inRow = (row) => row.reduce((left, box) => (box.left = left) + box.width + GAP, 0) - GAP;
  for (const box of boxes.slice().reverse()) {
    const { node, children } = box;
    box.role = node.isWord ? "word" : isTag(node) ? "tag" : "phrase";
    box.size = textWidth(node.text, SIZE, box.role === "phrase");
    const own = Math.max(box.size, node.note ? textWidth(node.note, NOTE_SIZE) : 0);
    const [first, last] = [children[0], children[children.length - 1]];
    const spread = inRow(children);
    const middle = first ? (first.left + first.x + last.left + last.x) / 2 : 0;
    const overhang = Math.max(own / 2 - middle, 0);
    for (const child of children) child.left += overhang;
    box.x = middle + overhang;
    box.width = Math.max(spread + overhang, box.x + own / 2);
    box.height = children.reduce((most, child) => Math.max(most, child.height + 1), 0);
  }
  const width = inRow(tops);
  const levels = tops.reduce((most, box) => Math.max(most, box.height), 0);
  for (const box of boxes) {
    box.x += box.left;
    box.level = hangs ? box.depth : levels - box.height;
    for (const child of box.children) child.left += box.left;
  }
  return { boxes, width: Math.max(width, 0), levels };
}

/**
 * The picture of some trees side by side. They stand on one row of words, or with `hangs` hang
 * from their roots. `onLabel(group, node)` may make a label do something.
 */
function drawTrees(roots, options = {}) {
  const { boxes, width, levels } = layOut(roots, options);
  const step = LEVEL + (boxes.some((box) => box.node.note) ? NOTE_SIZE : 0);
  const baseline = (level) => SIZE + level * step;
  const inkOf = (role, mark) => (options.isMono ? "#000" : mark?.ink ?? INKS[role]);
  const [wide, high] = [width + 2 * MARGIN, baseline(levels) + 6 + 2 * MARGIN];
  const svg = svgElement("svg", {
    width: wide,
    height: high,
    viewBox: `${-MARGIN} ${-MARGIN} ${wide.toFixed(1)} ${high}`,
    "font-family": FONT,
    "font-size": SIZE,
    "text-anchor": "middle",
  });
  const lines = svg.appendChild(svgElement("g", { fill: "none", "stroke-width": 1.3 }));
  for (const { node, role, x, level, size, children } of boxes) {
    const [y, mark] = [baseline(level), MARKS[node.state]];
    const fork = `M${x.toFixed(1)} ${y + 6 + (node.note ? NOTE_SIZE + 1 : 0)}`;
    for (const child of children) {
      const [end, own] = [baseline(child.level) - SIZE - 1, MARKS[child.node.state]];
      // A slant ends at the next level, so that it crosses no other branch.
      const d = node.isFolded
        ? `${fork}L${(child.x - child.size / 2).toFixed(1)} ${end}h${child.size.toFixed(1)}z`
        : `${fork}L${child.x.toFixed(1)} ${baseline(level + 1) - SIZE - 1}V${end}`;
      const stroke = inkOf("line", child.node.state === "undone" ? own : undefined);
      lines.append(svgElement("path", { d, stroke, "stroke-dasharray": own?.isDashed && "4 3" }));
    }
    const group = svg.appendChild(svgElement("g", { class: `${role} ${node.state ?? ""}`.trim() }));
    const fill = mark?.fill && options.isMono ? "#ddd" : mark?.fill;
    const frame = { x: x - size / 2 - 5, y: y - SIZE, width: size + 10, height: SIZE + 5, rx: 5 };
    group.append(svgElement("rect", { ...frame, fill: fill ?? "none", stroke: mark?.border }));
    const weight = role === "phrase" ? "bold" : undefined;
    const text = { x, y, fill: inkOf(role, mark), "font-weight": weight };
    group.append(svgElement("text", text, node.text));
    if (node.note) {
      const ink = inkOf("note", node.state === "doubtful" ? mark : undefined);
      const note = { x, y: y + NOTE_SIZE + 3, fill: ink, "font-size": NOTE_SIZE, class: "note" };
      group.append(svgElement("text", note, node.note));
    }
    if (!node.isWord) options.onLabel?.(group, node);
  }
  return svg;
}
