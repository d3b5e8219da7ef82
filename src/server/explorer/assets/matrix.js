// A sample of triples as dots: subjects down, objects across, a colour for each predicate.

import { ask, byId, counted, element, latestOnly } from "./common.js";

const MARGIN = 22;
const REACH_PX = 12;
const [plot, legend, status] = ["plot", "legend", "status"].map(byId);
const loading = latestOnly((error) => (status.textContent = error.message));

let sample = { subjects: [], predicates: [], objects: [], triples: [] };
let colours = [];
// The dots that are drawn, from the top down.
let visible = [];
let isolated = null;
let current = null;
// What is in view, as fractions of the whole.
let view = { x: 0, y: 0, size: 1 };

const extent = () => [plot.clientWidth - MARGIN, plot.clientHeight - MARGIN];
const fractions = ([subject, , object]) => [(object + 0.5) / sample.objects.length, (subject + 0.5) / sample.subjects.length];

function placer() {
  const [width, height] = extent();
  return ([x, y]) => [MARGIN + ((x - view.x) / view.size) * width, MARGIN + ((y - view.y) / view.size) * height];
}

// Marks where each namespace starts along one axis, and names those that have the room.
function drawBands(context, terms, axis, style) {
  const namespace = (term) => (term.startsWith('"') ? "text and numbers" : term.split(":")[0]);
  const [place, limit] = [placer(), extent()[axis] + MARGIN];
  const pixel = (index) => Math.min(Math.max(place([index / terms.length, index / terms.length])[axis], MARGIN), limit);
  context.save();
  if (axis) context.transform(0, 1, 1, 0, 0, 0);
  for (let start = 0, end = 1; end <= terms.length; end++) {
    const name = namespace(terms[start]);
    if (end < terms.length && namespace(terms[end]) === name) continue;
    const [from, to] = [pixel(start), pixel(end)];
    start = end;
    if (to - from < 4) continue;
    context.fillStyle = style.borderTopColor;
    context.fillRect(from, 0, 1, extent()[1 - axis] + MARGIN);
    if (context.measureText(name).width > to - from - 6) continue;
    context.save();
    context.translate((from + to) / 2, MARGIN / 2);
    if (axis) context.scale(-1, 1);
    context.fillStyle = style.color;
    context.fillText(name, 0, 0);
    context.restore();
  }
  context.restore();
}

function draw() {
  [plot.width, plot.height] = [plot.clientWidth * devicePixelRatio, plot.clientHeight * devicePixelRatio];
  const [context, style, place] = [plot.getContext("2d"), getComputedStyle(plot), placer()];
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { font: `12px ${style.fontFamily}`, textAlign: "center", textBaseline: "middle" });
  drawBands(context, sample.objects, 0, style);
  drawBands(context, sample.subjects, 1, style);
  context.rect(MARGIN, MARGIN, ...extent());
  context.clip();
  const size = Math.min(Math.max(200 / Math.sqrt(visible.length + 1) / Math.sqrt(view.size), 2.5), 8);
  for (const triple of visible) {
    const [x, y] = place(fractions(triple));
    context.fillStyle = colours[triple[1]];
    context.fillRect(x - size / 2, y - size / 2, size, size);
  }
  if (current) {
    Object.assign(context, { strokeStyle: style.color, lineWidth: 2 }).beginPath();
    context.arc(...place(fractions(current)), 8, 0, 2 * Math.PI);
    context.stroke();
  }
  const zoom = view.size < 1 ? `, enlarged ${(1 / view.size).toFixed(1)} times` : "";
  if (sample.total) status.textContent = `${visible.length.toLocaleString("en")} of ${counted(sample.total, "triple")}${zoom}`;
}

function point(triple) {
  current = triple;
  const [subject, predicate, object] = triple ?? [];
  const parts = triple ? [sample.subjects[subject], " ", element("strong", {}, sample.predicates[predicate]), " ", sample.objects[object]] : [];
  byId("triple").replaceChildren(...parts);
  draw();
}

function isolate(predicate) {
  isolated = predicate === isolated ? null : predicate;
  visible = sample.triples.filter((triple) => isolated === null || triple[1] === isolated);
  for (const button of legend.querySelectorAll("button")) button.ariaPressed = Number(button.value) === isolated;
  point(visible.includes(current) ? current : null);
}

function look(x, y, size) {
  const within = (start) => Math.min(Math.max(start, 0), 1 - size);
  view = { x: within(x), y: within(y), size };
  draw();
}

// Keeps the point at these fractions of the plot where it is.
function zoom(factor, [x, y] = current ? inView(fractions(current)) : [0.5, 0.5]) {
  const size = Math.min(Math.max(view.size / factor, 1e-4), 1);
  look(view.x + x * (view.size - size), view.y + y * (view.size - size), size);
}

const inView = ([x, y]) => [(x - view.x) / view.size, (y - view.y) / view.size];

function nearest({ offsetX, offsetY }) {
  const place = placer();
  let [best, least] = [null, REACH_PX];
  for (const triple of visible) {
    const [x, y] = place(fractions(triple));
    const distance = Math.hypot(x - offsetX, y - offsetY);
    if (distance < least) [best, least] = [triple, distance];
  }
  return best;
}

function step(by) {
  const triple = visible[Math.min(Math.max(visible.indexOf(current) + by, 0), visible.length - 1)];
  if (!triple) return;
  const [x, y] = fractions(triple);
  if (inView([x, y]).some((part) => part < 0 || part > 1)) look(x - view.size / 2, y - view.size / 2, view.size);
  point(triple);
}

function reset() {
  view = { x: 0, y: 0, size: 1 };
  current = null;
  isolate(null);
}

async function load(signal) {
  status.textContent = "Sampling…";
  sample = await ask("explorer/sample", { dataset: plot.dataset.dataset, size: byId("size").value }, signal);
  const counts = sample.predicates.map(() => 0);
  for (const [, predicate] of sample.triples) counts[predicate]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  colours = [];
  // Steps of the golden angle keep neighbours in the list far apart in hue.
  ranked.forEach((predicate, rank) => (colours[predicate] = `hsl(${(175 + rank * 137.5) % 360} 72% ${[42, 56, 49][rank % 3]}%)`));
  const entry = (predicate) => {
    const swatch = element("i");
    swatch.style.background = colours[predicate];
    const parts = [swatch, element("span", {}, sample.predicates[predicate]), element("span", { className: "id" }, counts[predicate].toLocaleString("en"))];
    return element("li", {}, element("button", { value: predicate, onclick: () => isolate(predicate) }, ...parts));
  };
  legend.replaceChildren(...ranked.map(entry));
  status.textContent = "This dataset has no triples.";
  reset();
}

let drag = null;
plot.onpointerdown = (event) => {
  drag = { x: event.clientX, y: event.clientY, view, moved: false };
  plot.setPointerCapture(event.pointerId);
};
plot.onpointermove = (event) => {
  if (!drag) return point(nearest(event));
  const [[width, height], right, down] = [extent(), event.clientX - drag.x, event.clientY - drag.y];
  drag.moved ||= Math.hypot(right, down) > 4;
  if (drag.moved) look(drag.view.x - (right / width) * view.size, drag.view.y - (down / height) * view.size, view.size);
};
plot.onpointerup = (event) => {
  if (drag && !drag.moved) {
    current = nearest(event);
    isolate(current?.[1] ?? null);
  }
  drag = null;
};
plot.onpointercancel = () => (drag = null);
plot.onwheel = (event) => {
  event.preventDefault();
  const [width, height] = extent();
  zoom(event.deltaY < 0 ? 1.25 : 0.8, [(event.offsetX - MARGIN) / width, (event.offsetY - MARGIN) / height]);
};
plot.onkeydown = (event) => {
  const leap = Math.ceil((visible.length * view.size) / 50);
  const actions = {
    ArrowRight: () => step(1), ArrowLeft: () => step(-1), ArrowDown: () => step(leap), ArrowUp: () => step(-leap),
    "+": () => zoom(2), "=": () => zoom(2), "-": () => zoom(0.5), 0: reset, Enter: () => isolate(current?.[1] ?? null),
  };
  if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  actions[event.key]();
};
byId("zoom-in").onclick = () => zoom(2);
byId("zoom-out").onclick = () => zoom(0.5);
byId("reset").onclick = reset;
byId("size").onchange = () => loading.run(load);
new ResizeObserver(draw).observe(plot);
matchMedia("(prefers-color-scheme: dark)").onchange = draw;
loading.run(load);
