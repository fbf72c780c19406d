// The alarm list: the first trip on top, then by severity.

import { card, html, set } from "./dom.js";
import { machine } from "./machine.js";

const byUrgency = (a, b) => b.active - a.active || b.first_out - a.first_out || b.severity - a.severity || a.time - b.time;

export function alarmList() {
  const list = html("ul", { class: "alarms", id: "alarms" });
  const unacknowledged = () => machine.alarms.filter((alarm) => !alarm.acknowledged);
  const all = html("button", { onclick: () => unacknowledged().forEach(acknowledge) }, "Acknowledge all");
  const element = card("Alarms", list);
  element.firstChild.append(all);
  let shown = null;

  function update() {
    if (shown !== machine.alarms) {
      shown = machine.alarms;
      const rows = shown.toSorted(byUrgency).map(row);
      list.replaceChildren(...(rows.length ? rows : [html("li", { class: "quiet" }, "No alarms.")]));
    }
    set(all, { hidden: unacknowledged().length < 2 });
    for (const button of element.querySelectorAll("button")) set(button, { disabled: !machine.mayCommand });
  }
  return { element, update };
}

function acknowledge(alarm) {
  machine.command("acknowledge", { alarm: alarm.name });
}

function row(alarm) {
  const level = !alarm.active ? null : alarm.effect.endsWith("trip") ? "trip" : "warning";
  const facts = [
    new Date(alarm.time).toLocaleTimeString([], { hour12: false }),
    alarm.active ? alarm.effect.replace("_", " ") : "gone",
    alarm.acknowledged && `acknowledged${alarm.user ? ` by ${alarm.user}` : ""}`,
  ];
  return html(
    "li",
    { "data-alarm": alarm.code, "data-active": alarm.active },
    html("span", { class: "code", "data-level": level }, alarm.code, alarm.first_out && html("small", {}, "first out")),
    html(
      "div",
      {},
      html("b", {}, alarm.cause),
      alarm.active && html("p", {}, alarm.remedy),
      html("small", { class: "quiet" }, facts.filter(Boolean).join(" · ")),
    ),
    !alarm.acknowledged && html("button", { onclick: () => acknowledge(alarm) }, "Acknowledge"),
  );
}
