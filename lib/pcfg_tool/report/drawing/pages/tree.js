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
const [SIZE, NOTE_SIZE, LINE, GAP, LEVEL, MARGIN] = [16, 12, 19, 14, 46, 14];
const TRIANGLE_CHARACTERS = 28; // on a line under it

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

/** What stands under a triangle: its words in short lines, less any empty elements among them. */
function foldedWords(node) {
  const words = (childrenOf) => preorder([node], childrenOf).filter((n) => n.isWord).map((n) => n.text);
  const spoken = words((own) => (own.text === "-NONE-" ? [] : own.children));
  const lines = [];
  for (const text of spoken.length ? spoken : words()) {
    const fits = lines.length && lines[lines.length - 1].length + text.length < TRIANGLE_CHARACTERS;
    lines.push(fits ? `${lines.pop()} ${text}` : text);
  }
  return wordNode(lines[0], { lines });
}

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
  const boxed = (node) => {
    if (!hidesTags || !isTag(node) || node.isFolded) return { node };
    const [word] = node.children;
    return { node: { ...word, note: node.note, state: word.state ?? node.state } };
  };
  const tops = roots.map((node) => ({ node, depth: 0 }));
  const boxes = preorder(tops, (box) => {
    const { node } = box;
    const below = node.isFolded ? [foldedWords(node)] : node.children;
    box.children = below.map((child) => ({ ...boxed(child), depth: box.depth + 1 }));
    return box.children;
  });
  const inRow = (row) => row.reduce((left, box) => (box.left = left) + box.width + GAP, 0) - GAP;
  for (const box of boxes.slice().reverse()) {
    const { node, children } = box;
    box.role = node.isWord ? "word" : isTag(node) ? "tag" : "phrase";
    box.lines = node.lines ?? [node.text];
    box.size = Math.max(...box.lines.map((line) => textWidth(line, SIZE, box.role === "phrase")));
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
  return { boxes, width: Math.max(width, 0) };
}

/** The line from under a node to the top of a child. A slant ends at `turn`, above all others. */
function branch(start, turn, end, isSquare) {
  const [from, to] = [`M${start.x.toFixed(1)} ${start.y}`, end.x.toFixed(1)];
  if (!isSquare) return `${from}L${to} ${turn}V${end.y}`;
  const bend = Math.max(Math.min(end.x - start.x, 6), -6);
  return `${from}v8H${(end.x - bend).toFixed(1)}Q${to} ${start.y + 8} ${to} ${start.y + 14}V${end.y}`;
}

/** A box's text with its note, in front of its mark. */
function label({ node, role, x, y, size, lines }, isMono) {
  const mark = MARKS[node.state];
  const ink = (own, marked) => (isMono ? "#000" : marked?.ink ?? INKS[own]);
  const group = svgElement("g", { class: `${role} ${node.state ?? ""}`.trim() });
  const frame = { x: x - size / 2 - 5, y: y - SIZE, width: size + 10, height: SIZE + 5, rx: 5 };
  const fill = mark?.fill && isMono ? "#ddd" : mark?.fill ?? "none";
  group.append(svgElement("rect", { ...frame, fill, stroke: mark?.border }));
  const style = { fill: ink(role, mark), "font-weight": role === "phrase" ? "bold" : undefined };
  lines.forEach((line, at) => group.append(svgElement("text", { x, y: y + at * LINE, ...style }, line)));
  if (node.note) {
    const note = { x, y: y + NOTE_SIZE + 3, "font-size": NOTE_SIZE, class: "note" };
    group.append(svgElement("text", { ...note, fill: ink("note", mark) }, node.note));
  }
  return group;
}

/**
 * The picture of some trees side by side. They stand on one row of words, or with `hangs` hang
 * from their roots. Branches slant unless `isSquare`. `onLabel(group, node)` may make labels act.
 */
function drawTrees(roots, options = {}) {
  const { boxes, width } = layOut(roots, options);
  const step = LEVEL + (boxes.some((box) => box.node.note) ? NOTE_SIZE - 4 : 0);
  const foot = (box) => box.y + (box.lines.length - 1) * LINE + 6 + (box.node.note ? NOTE_SIZE + 1 : 0);
  for (const box of boxes) box.y = SIZE + box.level * step;
  const bottom = boxes.reduce((most, box) => Math.max(most, foot(box)), 0);
  const [wide, high] = [width + 2 * MARGIN, bottom + 2 * MARGIN];
  const svg = svgElement("svg", {
    width: wide,
    height: high,
    viewBox: `${-MARGIN} ${-MARGIN} ${wide.toFixed(1)} ${high}`,
    "font-family": FONT,
    "font-size": SIZE,
    "text-anchor": "middle",
  });
  const lines = svg.appendChild(svgElement("g", { fill: "none", "stroke-width": 1.3 }));
  for (const box of boxes) {
    const start = { x: box.x, y: foot(box) };
    for (const { x, y, size, node } of box.children) {
      const end = { x, y: y - SIZE - 1 };
      const d = box.node.isFolded
        ? `M${start.x.toFixed(1)} ${start.y}L${(x - size / 2).toFixed(1)} ${end.y}h${size.toFixed(1)}z`
        : branch(start, box.y + step - SIZE - 1, end, options.isSquare);
      const stroke = options.isMono ? "#000" : node.state === "undone" ? MARKS.undone.ink : INKS.line;
      const dashes = MARKS[node.state]?.isDashed && "4 3";
      lines.append(svgElement("path", { d, stroke, "stroke-dasharray": dashes }));
    }
    const group = svg.appendChild(label(box, options.isMono));
    if (!box.node.isWord) options.onLabel?.(group, box.node);
  }
  return svg;
}
