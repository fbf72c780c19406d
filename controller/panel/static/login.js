// The login form, and why a login was refused.

import { html, say, set } from "./dom.js";
import { machine } from "./machine.js";

export function loginDialog() {
  const field = { required: true, maxlength: 256, autocapitalize: "none" };
  const user = html("input", { ...field, autocomplete: "username" });
  const password = html("input", { ...field, type: "password", autocomplete: "current-password" });
  const problem = html("p", { class: "why", id: "refusal", role: "alert", "data-level": "warning", hidden: true });
  const command = html("code", { id: "trust", hidden: true });
  const submit = html("button", { class: "primary" }, "Log in");

  function show(refusal) {
    say(problem, refusal.text);
    say(command, refusal.command);
    set(problem, { hidden: !refusal.text });
    set(command, { hidden: !refusal.command });
  }

  function logIn(event) {
    event.preventDefault();
    show({});
    machine.logIn(user.value.trim(), password.value);
    password.value = "";
    dialog.close();
  }

  const cancel = html("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const form = html(
    "form",
    { onsubmit: logIn },
    html("h2", {}, "Log in to the controller"),
    html("p", { class: "quiet" }, "The panel acts only as your account. Accounts are made with hoistplc user add."),
    problem,
    command,
    html("label", {}, "Name", user),
    html("label", {}, "Password", password),
    html("div", { class: "row" }, submit, cancel),
  );
  const dialog = html("dialog", {}, form);

  machine.on("refusal", (refusal) => {
    show(refusal);
    if (!dialog.open) dialog.showModal();
  });
  machine.on("link", (link) => {
    if (link.user) dialog.close();
    else if (link.state === "needs_login" && !dialog.open) dialog.showModal();
  });
  return dialog;
}
