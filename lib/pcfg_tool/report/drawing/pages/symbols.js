"use strict";
// Symbols and rules on the page of steps. In the data, a word is a list of one string.

const isWord = (symbol) => Array.isArray(symbol);
const word = (text) => element("bdi", "word", text);
const symbolElement = (s) => (isWord(s) ? word(s[0]) : element("bdi", "label", s));
const symbolNode = (s, more) => (isWord(s) ? wordNode(s[0], more) : labelNode(s, [], more));
const emptyNode = (label, more) => labelNode(label, [wordNode("ε", more)], more);
const spaced = (parts) => parts.flatMap((part, at) => (at ? [" ", part] : [part]));
const spanText = (start, end) => `[${start},${end}]`;
const partClass = (place) => `part${place % 3}`;

/** `→ V NP`, or with a dot before one of the children. */
function rightSide(rule, dot) {
  const children = rule.children.map(symbolElement);
  if (dot !== undefined) children.splice(dot, 0, element("span", "dot", "•"));
  return spaced(["→", ...(children.length ? children : ["ε"])]);
}

const ruleElement = (rule, dot) =>
  element("span", "rule", symbolElement(rule.parent), " ", rightSide(rule, dot));

/** A function that gives each [element, class] its class, until it is next called. */
function highlighter() {
  let lit = [];
  return (pairs) => {
    for (const [made, name] of lit) made.classList.remove(name);
    lit = pairs.filter(([made]) => made);
    for (const [made, name] of lit) made.classList.add(name);
  };
}
