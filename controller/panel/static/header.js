// The machine's name and state, the account, Stop and Reset, and what stands in the way.

import { html, say, set, words } from "./dom.js";
import { loginDialog } from "./login.js";
import { machine } from "./machine.js";

const OUTCOME_MS = 8000;

export function header() {
  const name = html("h1");
  const description = html("p", { class: "quiet" });
  const state = html("strong", { class: "state", id: "state" });
  const dialog = loginDialog();
  const account = html("button", {
    id: "account",
    onclick: () => (machine.link.user ? machine.logOut() : dialog.showModal()),
  });
  const reset = html("button", { id: "reset", onclick: () => machine.command("reset") }, "Reset");
  const stop = html("button", { id: "stop", title: "Trips the machine. It is not an emergency stop." }, "Stop");
  // It acts as the finger lands. A click without a pointer comes from the keyboard.
  stop.addEventListener("pointerdown", () => stop.disabled || machine.command("stop"));
  stop.addEventListener("click", (event) => event.detail || machine.command("stop"));
  const why = html("p", { class: "why", id: "why", role: "status" });
  const outcome = html("p", { class: "toast", id: "outcome", role: "alert", hidden: true });
  let outcomeUntil = 0;

  machine.on("outcome", ({ command, accepted, reason }) => {
    say(outcome, `${command} refused. ${reason}`);
    outcomeUntil = accepted ? 0 : performance.now() + OUTCOME_MS;
  });

  function update() {
    const { trouble, link } = machine;
    const isTripped = machine.value("Machine.State") === "tripped";
    const station = machine.value("Machine.ControlStation");
    const title = machine.value("Machine.Name") ?? "hoistplc";
    if (document.title !== title) document.title = title;
    say(name, title);
    say(description, machine.value("Machine.Description") ?? link.url);
    say(state, trouble ? "no data" : words(machine.value("Machine.State")));
    set(state, { "data-level": trouble ? "stale" : isTripped ? "trip" : null });
    say(account, link.user ? `Log out ${link.user}` : "Log in");
    set(reset, { disabled: !machine.mayCommand });
    set(stop, { disabled: !machine.mayStop });
    const onlyWatches = link.user && !link.may_command ? " This session can only watch." : "";
    const clear = `Nothing is in the way.${station ? ` Control station: ${station}.` : ""}`;
    const old = machine.names.length ? " What is shown is not live." : "";
    say(why, trouble ? trouble + old : (machine.value("Machine.Why") || clear) + onlyWatches);
    set(why, { "data-level": trouble ? "stale" : isTripped ? "trip" : null });
    set(outcome, { hidden: performance.now() > outcomeUntil });
  }

  const bar = html("div", { class: "bar" }, html("div", { class: "title" }, name, description), state, account, reset, stop);
  return { element: html("header", {}, bar, why, outcome, dialog), update };
}
