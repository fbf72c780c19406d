// Builds and updates elements. Text only ever becomes a text node.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else set(element, { [name]: value });
  }
  element.append(...children.flat(2).filter((child) => child || child === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// A part is { element, update }. This makes one of several.
export const whole = (element, parts) => ({ element, update: () => parts.forEach((part) => part.update()) });

// These write only what has changed, so that a still machine costs the browser nothing.
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    const isFlag = typeof value === "boolean" && !name.startsWith("aria-");
    const text = typeof value === "number" ? String(+value.toFixed(1)) : String(value);
    if (isFlag || value == null) element.toggleAttribute(name, Boolean(value));
    else if (element.getAttribute(name) !== text) element.setAttribute(name, text);
  }
}

export function say(element, text) {
  if (element.textContent !== (text ?? "")) element.textContent = text ?? "";
}

const SYMBOLS = { deg: "°", "deg/s": "°/s", degC: "°C", "m^3/h": "m³/h" };
export const symbol = (unit) => SYMBOLS[unit] ?? unit;

export function amount(value, spelling = "", digits = spelling === "kg" || Math.abs(value) >= 1000 ? 0 : 1) {
  if (value == null) return "?";
  const unit = symbol(spelling);
  const text = (+value.toFixed(digits) + 0).toFixed(digits).replace("-", "−");
  return unit.startsWith("°") && unit !== "°C" ? text + unit : `${text} ${unit}`.trim();
}

export const tonnes = (kg) => (kg == null ? "?" : kg < 1000 ? amount(kg, "kg") : `${+(kg / 1000).toFixed(2)} t`);
export const words = (name) => String(name ?? "").replaceAll("_", " ");
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const card = (title, ...children) => html("section", { class: "card" }, html("h2", {}, title), ...children);
