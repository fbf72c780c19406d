// What a visitor can change about a boat in the slings, and about a valve's line.

import { html, symbol, tonnes, words } from "/panel/dom.js";
import { choice, group, present } from "./choices.js";
import { plant } from "./plant.js";

const SHARES = [0, 0.2, 0.5, 0.8, 1, 1.2];
const PLACES = { water: "moored", blocks: "on blocks", air: "in the air" };
const LEVERS = { closed: 0, "half open": 0.5, open: 1 };

// Each choice slings the boat anew, with the rest of it as it was.
export function boatChoices(axis) {
  const option = (label, key, value, more = {}) =>
    choice(label, () => plant.send("boat", { ...present(axis).boat, [key]: value, ...more }), () => present(axis).boat[key] === value);
  const masses = SHARES.map((share) => Math.round(share * axis.rated));
  const blocks = html("button", { onclick: () => plant.send("put_blocks") }, "Put blocks under it");
  return [
    group("boat", masses.map((mass) => option(mass ? tonnes(mass) : "none", "mass", mass))),
    group("it lies", Object.entries(PLACES).map(([on, label]) => option(label, "on", on)), blocks),
    group("fore/aft", [42, 50, 58, 70].map((fore) => option(`${fore}/${100 - fore}`, "fore", fore / 100))),
    group("waves", [0, 0.3, 0.6].map((height) => option(height ? `${height} m` : "calm", "waves", height, { on: "water" }))),
  ];
}

export function pipeChoices(axis) {
  const ball = ({ name }, index) => {
    const turn = ([label, to]) =>
      choice(label, () => plant.send("turn", { ball_valve: name, to }), () => present(axis).balls[index].lever === to, { "aria-label": `${name} ${label}` });
    return group(words(name), Object.entries(LEVERS).map(turn));
  };
  const medium = ([name, values]) => {
    const level = (value) =>
      choice(`${value} ${symbol(axis[name][1])}`, () => plant.send("medium", { name, value }), () => Math.abs(present(axis)[name][0] - value) < 0.06);
    return group(name, values.map(level));
  };
  const cages = axis.cages.map((cage) => choice(words(cage), () => plant.send("cage", { cage }), () => present(axis).cage === cage));
  return [...axis.balls.map(ball), group("cage", cages), ...Object.entries(axis.choices).map(medium)];
}
