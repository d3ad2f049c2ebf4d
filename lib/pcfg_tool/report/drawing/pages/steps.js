"use strict";
// The page of steps: it moves through one sentence's steps, and shows each one's scene.
//
// A view is made from a trace and has a `title` and a `body` for the middle panel, and
//   scene(number)        brings the body to a step, and gives that step's scene, if there is one;
//   ending()             after the last step, the scene of the accepted sentence, if it is;
//   chosen(item, times)  the scene for an item that was clicked;
//   opening              a caption for a start before the first step, if it has such a start.
// A scene is { action, headline, detail, rule, span, trees, hangs, focus }.

const PARADIGMS = {
  cyk: ["CKY", chartView],
  deductive: ["Best first", chartView],
  earley: ["Earley", earleyView],
  "top-down": ["Top-down", stackView],
  "shift-reduce": ["Shift-reduce", stackView],
};
const SMALLEST_TEXT = 12;
const traces = readData();
const lightRule = highlighter();
let trace, view, ruleRows, wordChips;
let [first, last, now] = [0, 0, 0];
let choice = { item: null, times: 0 };
let player = null;

function openTrace(number) {
  pause();
  trace = traces[number];
  const [name, makeView] = PARADIGMS[trace.paradigm];
  view = makeView(trace, choose, stepTo);
  document.title = `${name}: ${trace.words.join(" ")}`;
  document.body.dataset.view = makeView.name;
  byId("paradigm").textContent = name;
  byId("work-title").textContent = view.title;
  byId("work").replaceChildren(view.body);
  wordChips = trace.words.map(word);
  const post = (position) => element("sub", "", `${position}`);
  byId("sentence").replaceChildren(post(0), ...wordChips.flatMap((chip, at) => [chip, post(at + 1)]));
  ruleRows = trace.rules.map((r) => !r.isAdded && element("div", "", ruleElement(r), element("small", "", r.weight)));
  byId("grammar").replaceChildren(element("div", "fitted", ruleRows));
  const { steps } = trace;
  const endsItself = steps[steps.length - 1]?.action === "accept" && !trace.remarks.length;
  [first, last] = [view.opening && steps.length ? -1 : 0, steps.length - (endsItself ? 1 : 0)];
  byId("slider").max = last - first;
  now = first;
  refit();
}

/** Sizes the text of the panels so that they hold all that they will show, if it stays legible. */
function refit() {
  view.scene(trace.steps.length - 1);
  const largest = parseFloat(getComputedStyle(document.body).fontSize);
  for (const fitted of document.querySelectorAll(".fitted")) {
    const box = fitted.parentElement;
    const fits = () => box.scrollWidth <= box.clientWidth && box.scrollHeight <= box.clientHeight;
    let [low, high] = [SMALLEST_TEXT, largest * (box.id === "work" ? 1.25 : 1)];
    for (let tries = trace.steps.length > 2000 ? 0 : 6; tries--; ) {
      const size = (low + high) / 2;
      fitted.style.fontSize = `${size}px`;
      [low, high] = fits() ? [size, high] : [low, size];
    }
    // What has to scroll in any case may as well be easy to read.
    fitted.style.fontSize = `${low > SMALLEST_TEXT ? low : Math.max(largest * 0.85, low)}px`;
  }
  goTo(now);
}

function goTo(number) {
  now = Math.min(Math.max(number, first), last);
  choice = { item: null, times: 0 };
  const scene = view.scene(Math.min(now, trace.steps.length - 1));
  show(now === trace.steps.length ? lastScene() : scene ?? { action: "start", detail: view.opening });
  byId("slider").value = now - first;
  byId("counter").textContent = `${now - first} / ${last - first}`;
  byId("first").disabled = byId("back").disabled = now === first;
  byId("last").disabled = byId("next").disabled = now === last;
}

function lastScene() {
  const accepted = view.ending();
  const remarks = trace.remarks.join("; ");
  if (accepted) return { ...accepted, detail: [accepted.detail, remarks && `; ${remarks}`] };
  const headline = remarks ? "" : `No ${trace.start} covers the sentence`;
  return { ...view.scene(trace.steps.length - 1), action: "stop", headline, detail: remarks };
}

function choose(item) {
  pause();
  choice = { item, times: choice.item === item ? choice.times + 1 : 0 };
  show(view.chosen(item, choice.times));
}

function show({ action, headline, detail, rule, span = [0, 0], trees = [], hangs, focus }) {
  byId("caption").replaceChildren(
    element("span", `action ${action}`, action),
    element("span", "headline", headline),
    element("span", "detail", detail),
  );
  wordChips.forEach((chip, at) => chip.classList.toggle("covered", span[0] <= at && at < span[1]));
  lightRule([[ruleRows[rule], "current"]]);
  if (ruleRows[rule]) reveal(byId("grammar"), ruleRows[rule]);
  if (focus?.isConnected) reveal(byId("work"), focus);
  const picture = drawTrees(trees, { hangs });
  picture.setAttribute("preserveAspectRatio", hangs ? "xMidYMin" : "xMidYMax");
  // It shrinks to fit the panel, but grows only so far.
  picture.style.maxWidth = `${(picture.getAttribute("width") / SIZE) * 1.6}em`;
  byId("tree").classList.toggle("stands", !hangs);
  byId("tree").replaceChildren(picture);
}

function stepTo(number) {
  pause();
  goTo(number);
}

function pause() {
  player = clearTimeout(player);
  byId("play").textContent = "Play";
}

function play() {
  goTo(now === last ? first : now + 1);
  if (now === last) return pause();
  byId("play").textContent = "Pause";
  player = setTimeout(play, byId("pace").value);
}

const actions = {
  first: () => stepTo(first),
  back: () => stepTo(now - 1),
  next: () => stepTo(now + 1),
  last: () => stepTo(last),
  play: () => (player ? pause() : play()),
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
onKeys({
  Home: actions.first,
  End: actions.last,
  ArrowLeft: actions.back,
  ArrowRight: actions.next,
  PageUp: actions.back, // a presenter's remote sends these two
  PageDown: actions.next,
  " ": actions.play,
});
// Space plays, so it must not also press the button that was last clicked.
document.addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
byId("slider").oninput = (event) => stepTo(first + Number(event.target.value));
byId("sentences").hidden = traces.length < 2;
byId("sentences").append(...traces.map((own, at) => new Option(`${at + 1}. ${own.words.join(" ")}`)));
byId("sentences").onchange = (event) => openTrace(event.target.selectedIndex);
for (const button of document.querySelectorAll("h2 button")) {
  button.onclick = () => {
    button.setAttribute("aria-expanded", !button.closest("section").classList.toggle("shut"));
    refit();
  };
}
// A phone also resizes whenever its address bar slides away.
let fittedWidth = innerWidth;
window.onresize = () => {
  if (innerWidth !== fittedWidth || !matchMedia("(pointer: coarse)").matches) refit();
  fittedWidth = innerWidth;
};
openTrace(0);
