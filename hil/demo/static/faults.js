// Switches that inject faults: a few to hand, and any other from a list.

import { card, html, set } from "/panel/dom.js";
import { choice } from "./choices.js";
import { plant } from "./plant.js";

export function faults() {
  const isOn = (name) => plant.view.faults.includes(name);
  const switches = plant.layout.faults.map(({ name, to_hand }) => {
    const flip = () => plant.send("inject", { fault: name, on: !isOn(name) });
    return { name, to_hand, ...choice(name, flip, () => isOn(name), { class: "fault" }) };
  });
  const options = switches.filter((each) => !each.to_hand).map((each) => html("option", {}, each.name));
  const more = html("select", { "aria-label": "Inject another fault" }, html("option", { value: "" }, "Another fault…"), options);
  more.addEventListener("change", () => {
    plant.send("inject", { fault: more.value, on: true });
    more.value = "";
    more.blur();
  });
  let shown = null;

  function update() {
    if (shown === plant.view.faults.join()) return;
    shown = plant.view.faults.join();
    for (const each of switches) {
      set(each.element, { hidden: !each.to_hand && !isOn(each.name) });
      each.update();
    }
  }
  const note = html("small", { class: "quiet" }, "Press again to mend. The hard-wired chain is bridged out, so every stop is the controller's own.");
  return { element: card("Inject a fault", html("div", { class: "row" }, switches.map((each) => each.element), more), note), update };
}
