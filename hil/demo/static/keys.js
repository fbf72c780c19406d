// The keyboard as a pendant. A key holds its control until it comes up.

import { plant } from "./plant.js";

const bindings = new Map();
const NAMES = { " ": "Space", arrowup: "↑", arrowdown: "↓", arrowleft: "←", arrowright: "→", pageup: "PgUp", pagedown: "PgDn" };

export const keyName = (key) => NAMES[key] ?? key[0].toUpperCase() + key.slice(1);
export const forgetKeys = () => bindings.clear();

// `action` is the name of what the key holds, or a function that it calls.
export function bind(key, action) {
  bindings.set(key, action);
}

addEventListener("keydown", (event) => {
  const action = bindings.get(event.key.toLowerCase());
  const isTyping = event.target.closest("input:not([type=checkbox]), select, dialog");
  if (!action || isTyping || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  if (event.repeat) return;
  if (typeof action === "function") action();
  else plant.hold(event.code, action);
});

addEventListener("keyup", (event) => {
  if (!plant.holds(event.code)) return;
  event.preventDefault();
  plant.release(event.code);
});
