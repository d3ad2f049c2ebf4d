"use strict";
// Pans and zooms the picture in a box, by mouse, wheel and fingers.

const [LEAST_ZOOM, MOST_ZOOM, MOST_ZOOM_TO_FIT] = [0.01, 8, 1.3];
const LEAST_DRAG = 5; // pixels; a shorter one is a click

function viewport(box) {
  let [x, y, scale] = [0, 0, 1];
  const pointers = new Map();
  let dragged = 0;
  let fitted = ""; // the latest fit

  function move(right = 0, down = 0) {
    [x, y] = [x + right, y + down];
    box.firstChild?.style.setProperty("transform", `translate(${x}px, ${y}px) scale(${scale})`);
  }

  /** Zooms about a point of the window, or about the middle of the box. */
  function zoom(factor, point) {
    const { left, top, width, height } = box.getBoundingClientRect();
    const [atX, atY] = point ? [point.x - left, point.y - top] : [width / 2, height / 2];
    const change = Math.min(Math.max(scale * factor, LEAST_ZOOM), MOST_ZOOM) / scale;
    scale *= change;
    move((atX - x) * (1 - change), (atY - y) * (1 - change));
  }

  function fit() {
    if (!box.firstChild) return;
    const [wide, high] = ["width", "height"].map((side) => box.firstChild.getAttribute(side));
    scale = Math.min(box.clientWidth / wide, box.clientHeight / high, MOST_ZOOM_TO_FIT);
    [x, y] = [(box.clientWidth - wide * scale) / 2, (box.clientHeight - high * scale) / 2];
    fitted = `${[x, y, scale]}`;
    move();
  }

  box.onwheel = (event) => {
    event.preventDefault();
    const perUnit = event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.002; // lines, a pinch, pixels
    zoom(Math.exp(-event.deltaY * perUnit), event);
    move(-event.deltaX);
  };
  box.onpointerdown = (event) => {
    if (!pointers.size) dragged = 0;
    if (!event.button) pointers.set(event.pointerId, event);
  };
  window.onpointermove = (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y) || 1;
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    dragged += apart(event, before);
    if (other) zoom(apart(event, other) / apart(before, other), other);
    else if (dragged > LEAST_DRAG) move(event.x - before.x, event.y - before.y);
    pointers.set(event.pointerId, event);
  };
  window.onpointerup = window.onpointercancel = (event) => pointers.delete(event.pointerId);
  box.addEventListener("click", (event) => dragged > LEAST_DRAG && event.stopPropagation(), true);
  return { move, zoom, fit, isFitted: () => fitted === `${[x, y, scale]}` };
}
