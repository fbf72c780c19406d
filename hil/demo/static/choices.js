// Rows of buttons of which one is chosen.

import { html, set, whole } from "/panel/dom.js";
import { plant } from "./plant.js";

export const present = (axis) => plant.view.axes.find((each) => each.name === axis.name);
export const line = (label, ...children) => html("div", { class: "line" }, html("b", {}, label), html("div", { class: "row" }, ...children));

export function choice(label, act, isChosen, attributes = {}) {
  const element = html("button", { onclick: act, ...attributes }, label);
  return { element, update: () => set(element, { "aria-pressed": isChosen() }) };
}

export function group(label, parts, ...more) {
  return whole(line(label, parts.map((part) => part.element), ...more), parts);
}
