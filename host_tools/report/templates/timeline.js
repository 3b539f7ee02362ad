// Draws what timeline.py packs. Positions are rows: samples of all the recordings, end to end.
"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("timeline-data").textContent);
const detail = byId("detail"), overview = byId("overview");
const unpack = (text) => Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

const lanes = data.signal.lanes.map((lane) => ({ ...lane, traces: lane.traces.map(unpack) }));
// By gesture. A score is 0 where it is not among the leaders, and 1 where it is too low to draw.
const scores = data.scores && [];
for (const rank of data.scores?.ranks ?? []) {
  const [gestures, values] = rank.map(unpack);
  gestures.forEach((gesture, index) => ((scores[gesture] ??= new Uint8Array(values.length))[index] = values[index]));
}
// Activities go on while gestures come and go, so where there are both, each kind has a row.
const isActivity = (mark) => data.activities.includes(mark[2]);
const markRows = data.activities.length % data.names.length
  ? [["labelled", data.labels], ["spotted", data.events.filter((mark) => !isActivity(mark))], ["ongoing", data.events.filter(isActivity)]]
  : [["labelled", data.labels], ["spotted", data.events]];
const mistakes = [...data.labels, ...data.events].filter((mark) => mark[3]);
// A wrong event on a missed label is one place to look at.
const sights = mistakes.map(([first, rows]) => first + rows / 2).sort((a, b) => a - b)
  .filter((row, index, all) => !index || row - all[index - 1] > data.typicalRows / 2);

const AXIS = 20, MARKS = 22, GAP = 6, HEADING = 20, SCORES = 84, OVERVIEW = 24;
const LANE = clamp(240 / lanes.length, 48, 120);
const view = { first: 0, rows: 0, target: null };
let colour;

function prepare(canvas, height) {
  const ratio = devicePixelRatio, width = canvas.clientWidth, style = getComputedStyle(canvas);
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  canvas.style.height = `${height}px`;
  const known = {};
  colour = (name) => (known[name] ??= style.getPropertyValue(`--${name}`));
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  return Object.assign(pen, { font: `12px ${style.fontFamily}`, textBaseline: "middle", lineJoin: "round" });
}

const gestureColour = (gesture) => colour(`c${gesture % 10}`);
// On a narrow screen the lanes take the whole width, and go without names.
const gutter = () => (detail.clientWidth > 520 ? 60 : 0);
const plotWidth = () => detail.clientWidth - gutter();
const xOf = (row) => gutter() + ((row - view.first) / view.rows) * plotWidth();
const rowOf = (x) => view.first + ((x - gutter()) / plotWidth()) * view.rows;

function write(pen, text, x, y, fill = colour("soft"), align = "left") {
  Object.assign(pen, { fillStyle: fill, textAlign: align }).fillText(text, x, y);
  return x + pen.measureText(text).width;
}

function box(pen, fill, alpha, ...rectangle) {
  Object.assign(pen, { fillStyle: fill, globalAlpha: alpha }).fillRect(...rectangle);
  pen.globalAlpha = 1;
}

function fitted(pen, text, width) {
  if (pen.measureText(text).width <= width) return text;
  const letters = [...text];
  while (letters.length > 1 && pen.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return letters.length > 1 ? `${letters.join("")}…` : "";
}

// Calls back with each mark in view, and its left and right edge.
function eachVisible(marks, callback) {
  for (const mark of marks) {
    const left = Math.max(xOf(mark[0]), gutter()), right = Math.min(xOf(mark[0] + mark[1]), detail.clientWidth);
    if (right > left) callback(mark, left, Math.max(right - left, 1));
  }
}

function drawAxis(pen, bottom) {
  const least = (80 * view.rows) / plotWidth() / data.rate, unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * [1, 2, 5, 10].find((factor) => unit * factor >= least);
  data.stretches.forEach(([first, source, start], index) => {
    const stop = data.stretches[index + 1]?.[0] ?? data.rows;
    const left = Math.max(xOf(first), gutter()), right = Math.min(xOf(stop), detail.clientWidth);
    if (right - left < 4) return;
    if (index && left > gutter()) box(pen, colour("soft"), 0.35, left, 0, 1, bottom);
    if (right - left > 40) write(pen, fitted(pen, source, right - left - 8), left + 4, AXIS / 2 - 2);
    const timeAt = (x) => start + (rowOf(x) - first) / data.rate;
    for (let tick = Math.ceil(timeAt(left) / step); tick * step < timeAt(right); tick++) {
      const x = xOf(first + (tick * step - start) * data.rate);
      const text = `${(tick * step).toFixed(clamp(-Math.floor(Math.log10(step)), 0, 6))} s`;
      if (x + pen.measureText(text).width + 8 > right) continue;
      box(pen, colour("line"), 1, x, bottom, 1, 14);
      write(pen, text, x + 4, bottom + 11);
    }
  });
}

function drawMarks(pen, name, marks, top) {
  if (gutter()) write(pen, name, 0, top + MARKS / 2);
  eachVisible(marks, ([, , gesture, isWrong], left, width) => {
    pen.beginPath();
    pen.roundRect(left, top, width, MARKS, 4);
    Object.assign(pen, { fillStyle: gestureColour(gesture), globalAlpha: width > 12 ? 0.32 : 0.8 }).fill();
    pen.globalAlpha = 1;
    if (isWrong) Object.assign(pen, { strokeStyle: colour("bad"), lineWidth: 2 }).stroke();
    if (width < 20) return;
    const text = fitted(pen, data.names[gesture], width - 4);
    write(pen, text, left + width / 2, top + MARKS / 2 + 1, colour("ink"), "center");
  });
}

// Where many values share a pixel, the line goes to their lowest and highest, so peaks stay.
function drawTrace(pen, values, step, stroke, top, height, isScore = false) {
  const first = Math.max(Math.floor(view.first / step) - 1, 0);
  const stop = Math.min(Math.ceil((view.first + view.rows) / step) + 1, values.length);
  const pool = Math.max(Math.floor((stop - first) / plotWidth()), 1);
  const yOf = (value) => top + height * (1 - value / 255);
  let before = 0;
  pen.beginPath();
  for (let index = first - (first % pool); index < stop; index += pool) {
    let low = 255, high = 0;
    for (const value of values.subarray(index, index + pool)) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    const x = xOf((index + pool / 2) * step);
    if (isScore && high * before <= 1) pen.moveTo(x, yOf(high));
    else pen.lineTo(x, yOf(high));
    if (low < high && !isScore) pen.lineTo(x, yOf(low));
    before = high;
  }
  Object.assign(pen, { strokeStyle: stroke, lineWidth: pool > 1 ? 0.8 : 1.25 }).stroke();
}

function inLane(pen, top, height, drawInside) {
  pen.save();
  pen.beginPath();
  pen.rect(gutter(), top - 1, plotWidth(), height + 2);
  pen.clip();
  box(pen, colour("page"), 0.7, gutter(), top, plotWidth(), height);
  eachVisible(data.labels, (mark, left, width) => box(pen, gestureColour(mark[2]), 0.08, left, top, width, height));
  drawInside();
  pen.restore();
}

function drawSignal(pen, lane, top) {
  let x = lane.title ? write(pen, lane.title, gutter(), top - HEADING / 2) + 12 : gutter();
  lane.channels.forEach((name, axis) => {
    x = write(pen, name, x, top - HEADING / 2, colour(`axis${axis % 3}`)) + 8;
  });
  if (gutter()) {
    write(pen, `${+lane.high.toPrecision(2)}`, gutter() - 8, top + 7, colour("soft"), "right");
    write(pen, `${+lane.low.toPrecision(2)}`, gutter() - 8, top + LANE - 6, colour("soft"), "right");
  }
  inLane(pen, top, LANE, () => lane.traces.forEach((values, axis) => {
    drawTrace(pen, values, data.signal.step, colour(`axis${axis % 3}`), top, LANE);
  }));
}

function drawScores(pen, top) {
  const y = top + SCORES * (1 - data.scores.threshold / 255);
  write(pen, "each score against its threshold", gutter(), top - HEADING / 2);
  if (gutter()) write(pen, "threshold", 0, y);
  inLane(pen, top, SCORES, () => {
    for (let x = gutter(); x < detail.clientWidth; x += 8) box(pen, colour("soft"), 0.8, x, y, 4, 1);
    scores.forEach((values, gesture) => {
      drawTrace(pen, values, data.scores.step, gestureColour(gesture), top, SCORES, true);
    });
  });
}

function drawOverview() {
  const pen = prepare(overview, OVERVIEW), scale = plotWidth() / data.rows;
  const strip = (first, rows, least) => [gutter() + first * scale, Math.max(rows * scale, least)];
  if (gutter()) write(pen, "all", 0, OVERVIEW / 2);
  box(pen, colour("page"), 1, gutter(), 0, plotWidth(), OVERVIEW);
  for (const [first, rows, gesture] of data.labels) {
    const [left, width] = strip(first, rows, 0.6);
    box(pen, gestureColour(gesture), 0.6, left, 9, width, OVERVIEW - 13);
  }
  for (const [first, rows] of mistakes) {
    const [left, width] = strip(first, rows, 3);
    box(pen, colour("bad"), 1, left, 2, width, 5);
  }
  const [left, width] = strip(view.first, view.rows, 5);
  pen.beginPath();
  pen.roundRect(left + 1, 1, width - 2, OVERVIEW - 2, 3);
  Object.assign(pen, { strokeStyle: colour("ink"), lineWidth: 1.5 }).stroke();
}

function draw() {
  const lanesTop = AXIS + markRows.length * (MARKS + GAP) - GAP, pitch = GAP + HEADING + LANE;
  const scoresTop = lanesTop + lanes.length * pitch + GAP + HEADING;
  const bottom = scores ? scoresTop + SCORES : scoresTop - GAP - HEADING;
  const pen = prepare(detail, bottom + AXIS);
  markRows.forEach(([name, marks], index) => drawMarks(pen, name, marks, AXIS + index * (MARKS + GAP)));
  lanes.forEach((lane, index) => drawSignal(pen, lane, lanesTop + index * pitch + GAP + HEADING));
  if (scores) drawScores(pen, scoresTop);
  drawAxis(pen, bottom);
  if (view.target !== null) box(pen, colour("ink"), 0.5, xOf(view.target), AXIS, 1, bottom - AXIS);
  drawOverview();
}

function show(middle, rows = view.rows, target = null) {
  view.rows = Math.min(Math.max(rows, 20), data.rows);
  view.first = clamp(middle - view.rows / 2, 0, data.rows - view.rows);
  view.target = target;
  draw();
}

const middle = () => view.first + view.rows / 2;
const usualRows = () => (data.typicalRows * plotWidth()) / 48;

function zoom(factor, around = middle()) {
  show(around + (middle() - around) * factor, view.rows * factor);
}

function describe(row) {
  const [first, source, start] = data.stretches.findLast((each) => each[0] <= row) ?? data.stretches[0];
  const named = (marks) => {
    const mark = marks.find(([from, rows]) => from <= row && row < from + rows);
    return mark ? data.names[mark[2]] : "nothing";
  };
  const time = (start + (row - first) / data.rate).toFixed(2);
  byId("readout").textContent = `${source} at ${time} s · labelled: ${named(data.labels)} · spotted: ${named(data.events)}`;
}

// Near either end the view cannot centre on a row, so the row itself is remembered.
function visit(row) {
  show(row, Math.min(view.rows, usualRows()), row);
  describe(row);
}

function onDrag(canvas, move) {
  let last = null;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    move((last = event.offsetX), 0);
  };
  canvas.onpointerup = canvas.onpointercancel = () => (last = null);
  canvas.addEventListener("pointermove", (event) => {
    if (last === null || !event.isPrimary) return;
    move(event.offsetX, event.offsetX - last);
    last = event.offsetX;
  });
}

onDrag(detail, (_, moved) => show(middle() - (moved / plotWidth()) * view.rows));
onDrag(overview, (x) => show(((x - gutter()) / plotWidth()) * data.rows));
detail.addEventListener("pointermove", (event) => describe(clamp(rowOf(event.offsetX), 0, data.rows - 1)));
detail.addEventListener("wheel", (event) => {
  if (event.ctrlKey || event.metaKey) zoom(Math.exp(clamp(event.deltaY, -40, 40) / 100), rowOf(event.offsetX));
  else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) show(middle() + (event.deltaX / plotWidth()) * view.rows);
  else return;
  event.preventDefault();
}, { passive: false });
detail.onkeydown = (event) => {
  const move = { ArrowLeft: -0.25, ArrowRight: 0.25 }[event.key];
  const factor = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !(move || factor)) return;
  show(middle() + (move ?? 0) * view.rows, view.rows * (factor ?? 1));
  event.preventDefault();
};
byId("zoom-in").onclick = () => zoom(0.5);
byId("zoom-out").onclick = () => zoom(2);
byId("next-mistake").onclick = () => visit(sights.find((row) => row > (view.target ?? view.first)) ?? sights[0]);
byId("previous-mistake").onclick = () => visit(sights.findLast((row) => row < (view.target ?? view.first)) ?? sights.at(-1));
byId("next-mistake").hidden = byId("previous-mistake").hidden = !sights.length;
for (const link of document.querySelectorAll("[data-row]")) link.onclick = () => visit(+link.dataset.row);
addEventListener("resize", draw);
matchMedia("(prefers-color-scheme: dark)").onchange = draw;
// It opens on the first label, since a recording may begin with a long rest.
show((data.labels[0]?.[0] ?? 0) + 0.47 * usualRows(), usualRows());
