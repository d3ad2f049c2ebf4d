"use strict";
// The page of trees. Only the rows in sight and the chosen tree are ever drawn.

const ROW_HEIGHT = 50;
const [settings, ...entries] = readData();
const view = viewport(byId("picture"));
let listed = entries;
let terms = [];
let chosen = null;
let nodes = []; // of the chosen tree, parents first
let showsConfidence = false;

const isLabel = (flat, at) => typeof flat[at - 1] === "number";
const placeOf = (entry) => (entry.file ? `${entry.file}:${entry.line}` : `${entry.number}`);
entries.forEach((entry, at) => (entry.number = at + 1));

/** The sentence as it was typed, or else the words that are spoken. */
function textOf(entry) {
  const flat = entry.nodes;
  const isSpoken = (own, at) => typeof own === "string" && !isLabel(flat, at) && flat[at - 1] !== "-NONE-";
  return (entry.text ??= flat.filter(isSpoken).join(" "));
}

function nodesOf(entry) {
  const found = [];
  const open = []; // a parent, once for each child that it still lacks
  entry.nodes.forEach((text, at, flat) => {
    if (typeof text === "number") return;
    const node = isLabel(flat, at) ? labelNode(text) : wordNode(text);
    open.pop()?.children.push(node);
    for (let count = node.isWord ? 0 : flat[at - 1]; count--; ) open.push(node);
    found.push(node);
  });
  for (const at of entry.folded ?? []) found[at].isFolded = true;
  return found;
}

function search() {
  const typed = byId("search").value.normalize().match(/"[^"]+"?|[^\s"]+/g) ?? [];
  terms = typed.map((term) => term.replaceAll('"', ""));
  const hasLabel = (flat, term) => flat.some((own, at) => own === term && isLabel(flat, at));
  const holds = (entry, term) => {
    entry.searched ??= `${textOf(entry)}\n${placeOf(entry)}`.normalize();
    // Capitals alone, as in PP, name a label or stand in the text just so.
    if (/^\P{Ll}*\p{Lu}\P{Ll}*$/u.test(term)) return entry.searched.includes(term) || hasLabel(entry.nodes, term);
    return entry.searched.toLowerCase().includes(term.toLowerCase()) || hasLabel(entry.nodes, term);
  };
  listed = entries.filter((entry) => terms.every((term) => holds(entry, term)));
  const total = `${entries.length.toLocaleString("en")} tree${entries.length === 1 ? "" : "s"}`;
  byId("found").textContent = terms.length ? `${listed.length.toLocaleString("en")} of ${total}` : total;
  byId("rows").style.height = `${listed.length * ROW_HEIGHT}px`;
  choose(listed.includes(chosen) ? chosen : listed[0]);
}

/** Some text, with the terms of the search marked. */
function marked(text) {
  if (!terms.length) return [text];
  const spelled = terms.map((term) => term.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pieces = text.split(new RegExp(`(${spelled.join("|")})`, "i"));
  return pieces.map((piece, at) => (at % 2 ? element("mark", "", piece) : piece));
}

function fillRows() {
  const list = byId("list");
  const first = Math.floor(list.scrollTop / ROW_HEIGHT);
  const rows = listed.slice(first, first + list.clientHeight / ROW_HEIGHT + 2).map((entry, at) => {
    const parts = [element("small", "", marked(placeOf(entry))), element("bdi", "", marked(textOf(entry)))];
    const row = element("button", entry === chosen ? "row chosen" : "row", parts);
    Object.assign(row.style, { top: `${(first + at) * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
    row.onclick = () => choose(entry);
    return row;
  });
  byId("rows").replaceChildren(...rows);
}

function choose(entry) {
  if (entry !== chosen) nodes = entry ? nodesOf(entry) : [];
  chosen = entry;
  const list = byId("list");
  const top = Math.max(listed.indexOf(entry), 0) * ROW_HEIGHT;
  list.scrollTop = Math.min(Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight), top);
  fillRows();
  byId("place").textContent = entry ? [placeOf(entry), entry.heading].filter(Boolean).join(" · ") : "";
  byId("text").replaceChildren(...(entry ? marked(textOf(entry)) : [entries.length ? "No tree matches." : "There are no trees."]));
  redraw();
  view.fit();
}

function picture(onLabel) {
  const [doubtful, highlighted] = [new Set(chosen.doubtful), new Set(chosen.highlighted)];
  nodes.forEach((node, at) => {
    const confidence = chosen.confidences?.[at];
    const tells = confidence !== undefined && (showsConfidence || doubtful.has(at) || node.isFolded);
    node.note = [chosen.weights?.[at], tells && `${confidence}%`].filter(Boolean).join(" · ");
    node.hint = confidence === undefined ? "" : `${confidence}% confident. `;
    const isLit = highlighted.has(at) || (!node.isWord && terms.includes(node.text));
    node.state = isLit ? "current" : doubtful.has(at) ? "doubtful" : undefined;
  });
  return drawTrees(nodes.slice(0, 1), { ...settings, isSquare: true, onLabel });
}

function redraw() {
  const svg = chosen && picture((group, node) => {
    node.group = group;
    group.setAttribute("role", "button");
    group.setAttribute("tabindex", 0);
    group.append(svgElement("title", {}, `${node.hint}Click to ${node.isFolded ? "unfold" : "fold"}`));
    group.onclick = () => fold(node);
    group.onkeydown = (event) => event.key === "Enter" && fold(node).focus();
  });
  byId("picture").replaceChildren(...(svg ? [svg] : []));
  view.move();
  byId("tags").setAttribute("aria-pressed", !settings.hidesTags);
  byId("confidence").setAttribute("aria-pressed", showsConfidence);
  byId("confidence").disabled = !chosen?.confidences;
  byId("unfold").disabled = !nodes.some((node) => node.isFolded);
  byId("save").disabled = !chosen;
}

/** Folds or unfolds a node, and gives its label. After a zoom or a pan, that stays in its place. */
function fold(node) {
  const place = () => node.group.querySelector("rect").getBoundingClientRect();
  const before = place();
  node.isFolded = !node.isFolded;
  redraw();
  if (view.isFitted()) view.fit();
  else view.move(before.x - place().x, before.y - place().y);
  return node.group;
}

function save() {
  const svg = picture();
  const [x, y, width, height] = svg.getAttribute("viewBox").split(" ");
  svg.prepend(svgElement("rect", { x, y, width, height, fill: "#fff" }));
  const file = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  const link = element("a");
  Object.assign(link, { href: URL.createObjectURL(file), download: `tree-${chosen.number}.svg` });
  link.click();
}

const changing = (change) => () => {
  change();
  redraw();
  view.fit();
};
const actions = {
  smaller: () => view.zoom(1 / 1.3),
  larger: () => view.zoom(1.3),
  fit: view.fit,
  unfold: changing(() => nodes.forEach((node) => (node.isFolded = false))),
  tags: changing(() => (settings.hidesTags = !settings.hidesTags)),
  confidence: changing(() => (showsConfidence = !showsConfidence)),
  save,
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
const step = (by) => () => choose(listed[listed.indexOf(chosen) + by] ?? chosen);
onKeys({
  ArrowUp: step(-1),
  ArrowDown: step(1),
  Home: () => choose(listed[0]),
  End: () => choose(listed[listed.length - 1]),
  "-": actions.smaller,
  "+": actions.larger,
  "=": actions.larger,
  0: actions.fit,
  "/": () => byId("search").focus(),
});
byId("search").oninput = search;
byId("list").onscroll = fillRows;
window.onresize = () => choose(chosen);
search();
