// The true swing of the load: now, over the last minute, and what the last moves have left.

import { amount, html, say, set, svg, words } from "/panel/dom.js";
import { machine } from "/panel/machine.js";
import { plant } from "./plant.js";

const [SECONDS, WIDTH, HEIGHT] = [60, 480, 90];
const SCALES = [50, 100, 200, 500, 1000, 2000, 5000, 20000]; // mm
const REDRAW = 0.2;
const MOVING = 0.3; // m/min
const millimetres = (value) => (value == null ? "–" : amount(value, "mm", 0));

export function isGrounded() {
  const loaded = plant.view.axes.filter((axis) => axis.load && !axis.radio);
  return loaded.length > 0 && !loaded.some((axis) => axis.airborne);
}

export function swing(names) {
  const samples = [];
  // The furthest swing since the last move of each kind came to rest.
  const left = { on: null, off: null };
  let [move, lastMove] = [null, null];
  const [now, on, off] = ["now", "on", "off"].map((name) => html("b", { "data-swing": name }));
  const [high, low] = [html("span"), html("span")];
  const shaped = svg("path", { class: "shaped" });
  const traces = names.map(() => svg("path", { class: "trace" }));
  const grid = svg("path", { class: "grid", d: `M0 ${HEIGHT / 2}H${WIDTH}` });
  const chart = svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none" }, shaped, grid, traces);
  const pair = (label, value) => html("div", { class: "pair" }, html("span", {}, label), value);
  const legend = `The last minute${names[1] ? `, ${names.slice(1).map(words).join(", ")} dashed` : ""}. Blue: sway control is on.`;
  const element = html(
    "div",
    {},
    html("div", { class: "trends swing" }, html("div", {}, pair("Swing", now), html("small", { class: "quiet" }, high, low), chart)),
    html("small", { class: "quiet" }, legend),
    pair("Left by the last move with sway control", on),
    pair("Left by the last move without it", off),
  );

  // A move to a stored position is shaped whatever the switch says, so it is not compared.
  function compare(travels, isOn, distance) {
    const isAside = plant.view.rigger.doing || isGrounded() || plant.view.held.some((name) => name.startsWith("goto_"));
    if (isAside) [move, lastMove] = ["aside", null];
    else if (travels.some((axis) => axis.driven || Math.abs(axis.speed) > MOVING)) {
      if (move !== "aside") move = isOn && move !== "off" ? "on" : "off";
      lastMove = null;
    } else if (move) {
      [move, lastMove] = [null, move in left ? move : null];
      if (lastMove) left[lastMove] = 0;
    }
    if (lastMove) left[lastMove] = Math.max(left[lastMove], distance);
  }

  function draw(time) {
    const furthest = Math.max(...samples.flatMap((each) => each.swings.map(Math.abs)));
    const scale = SCALES.find((each) => each >= furthest) ?? SCALES.at(-1);
    const x = (sample) => (WIDTH * (1 - (time - sample.time) / SECONDS)).toFixed(1);
    const y = (value) => (HEIGHT / 2 - ((HEIGHT / 2 - 2) * value) / scale).toFixed(1);
    traces.forEach((trace, axis) => set(trace, { d: `M${samples.map((each) => `${x(each)} ${y(each.swings[axis])}`).join("L")}` }));
    const edge = samples.map((each) => `H${x(each)}V${each.isOn ? 0 : HEIGHT}`).join("");
    set(shaped, { d: `M0 ${HEIGHT}${edge}V${HEIGHT}Z` });
    say(high, millimetres(scale));
    say(low, millimetres(-scale));
  }

  function update() {
    const { time, axes } = plant.view;
    const travels = names.map((name) => axes.find((axis) => axis.name === name));
    const swings = travels.map((axis) => 1000 * axis.swing);
    const isOn = Boolean(machine.value("Assistance.SwayControl"));
    compare(travels, isOn, Math.hypot(...swings));
    if (time - (samples.at(-1)?.time ?? -Infinity) < REDRAW) return;
    samples.push({ time, swings, isOn });
    while (samples[0].time < time - SECONDS) samples.shift();
    draw(time);
    say(now, millimetres(Math.hypot(...swings)));
    say(on, millimetres(left.on));
    say(off, millimetres(left.off));
  }
  return { element, left, update };
}
