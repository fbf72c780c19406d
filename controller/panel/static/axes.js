// One card for each axis: its state, its speed, its load, and why it will not move.

import { amount, clamp, html, say, set, tonnes, words } from "./dom.js";
import { jogButtons } from "./jog.js";
import { machine } from "./machine.js";

export function axisCards() {
  const cards = machine.children("Axes").map(axisCard);
  const element = html("div", { class: "axes" }, cards.map((card) => card.element));
  return { element, update: () => cards.forEach((card) => card.update()) };
}

function axisCard(axis) {
  const node = (leaf) => `Axes.${axis}.${leaf}`;
  const state = html("span", { class: "quiet" });
  const why = html("p", { class: "reason" });
  const parts = [
    reading(node("Speed"), "Speed"),
    machine.has(node("Position")) && reading(node("Position"), "Position", 2),
    machine.has(node("Speeds")) && machine.has("Machine.SpeedRange") && speedRange(node),
    machine.has(node("Load")) && reading(node("Load"), "Load"),
    machine.has(node("Load")) && machine.has(node("RatedLoad")) && loadBar(node),
    { element: why, update() {} },
    machine.value(node("CanJog")) && jogButtons(axis),
  ].filter(Boolean);
  const heading = html("div", { class: "pair" }, html("h2", {}, words(axis)), state);
  const element = html("section", { class: "card axis", "data-axis": axis }, heading, parts.map((part) => part.element));

  function update() {
    const reason = machine.value(node("Why"));
    const isRefused = Boolean(machine.value(node("Refused")));
    say(state, words(machine.value(node("State"))));
    // What holds the whole machine is said once, at the top.
    say(why, reason === machine.value("Machine.Why") && !isRefused ? "" : reason);
    set(why, { "data-level": isRefused && reason ? "warning" : null });
    parts.forEach((part) => part.update());
  }
  return { element, update };
}

function line(label, value) {
  return html("div", { class: "pair" }, html("span", { class: "quiet" }, label), value);
}

function reading(name, label, digits) {
  const value = html("span", { class: "number", "data-node": name });
  const update = () => {
    say(value, amount(machine.value(name), machine.unit(name), digits));
    set(value, { "data-stale": !machine.isGood(name), title: machine.status(name) });
  };
  return { element: line(label, value), update };
}

// The second step's speed in each range of load, with the present one marked.
function speedRange(node) {
  const boundaries = machine.value("Machine.SpeedRangeBoundaries") ?? [];
  const cells = machine.value(node("Speeds")).map((speed, index) => {
    const top = index < boundaries.length ? `< ${tonnes(boundaries[index])}` : null;
    const loads = top ?? (index ? `≥ ${tonnes(boundaries.at(-1))}` : "any load");
    return html("span", {}, html("b", {}, `${+speed.toFixed(1)}`), html("small", {}, loads));
  });
  const title = html("small", { class: "quiet" }, `Top speed by load, in ${machine.unit(node("Speeds"))}`);
  const element = html("div", {}, html("div", { class: "ranges" }, cells), title);
  const update = () => {
    cells.forEach((cell, index) => set(cell, { "aria-current": index === machine.value("Machine.SpeedRange") }));
    set(element, { "data-stale": !machine.isGood("Machine.SpeedRange") });
  };
  return { element, update };
}

function loadBar(node) {
  const [rated, warning, overload] = ["RatedLoad", "WarningLoad", "Overload"].map((leaf) => machine.value(node(leaf)));
  const full = machine.value(node("Load.EURange"))?.[1] ?? 1.25 * rated;
  const share = (kg) => `${clamp((100 * kg) / full, 0, 100).toFixed(1)}%`;
  const mark = (kg, kind) => {
    const element = html("i", { class: kind, title: tonnes(kg) });
    element.style.left = share(kg);
    return element;
  };
  const boundaries = (machine.value("Machine.SpeedRangeBoundaries") ?? []).filter((kg) => kg < full);
  const fill = html("div");
  const marks = [...boundaries.map((kg) => mark(kg, "boundary")), mark(rated, "limit"), mark(overload, "limit")];
  const note = html("small", { class: "quiet" });
  const element = html("div", {}, html("div", { class: "gauge" }, fill, marks), note);
  const update = () => {
    const load = machine.value(node("Load"));
    const judged = load + machine.value(node("Tare"));
    const range = machine.value("Machine.SpeedRange");
    const inRange = boundaries.length && range != null ? ` · speed range ${range + 1} of ${boundaries.length + 1}` : "";
    set(element, { "data-stale": load != null && !machine.isGood(node("Load")) });
    fill.style.width = share(load == null ? 0 : judged);
    set(fill, { "data-level": judged > overload ? "trip" : judged >= warning ? "warning" : null });
    say(note, load == null ? "The load is not known" : `${amount((100 * judged) / rated, "%", 0)} of ${tonnes(rated)}${inRange}`);
  };
  return { element, update };
}
