// Buttons that act for as long as they are held, by mouse, finger or key.

const releases = new Set();

export function whenLettingGo(release) {
  releases.add(release);
}

function letGoOfEverything() {
  for (const release of releases) release();
}

addEventListener("blur", letGoOfEverything);
addEventListener("pagehide", letGoOfEverything);
document.addEventListener("visibilitychange", letGoOfEverything);

// A key that repeats is not a new press, so a button that was let go of for the user stays so.
export function holdable(button, press, release) {
  const isActivation = (event) => event.key === "Enter";
  button.classList.add("hold");
  button.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || button.disabled) return;
    button.setPointerCapture(event.pointerId);
    press();
  });
  for (const type of ["pointerup", "pointercancel", "lostpointercapture"]) button.addEventListener(type, release);
  let byKey = false;
  const releaseKey = () => {
    if (byKey) release();
    byKey = false;
  };
  button.addEventListener("keydown", (event) => {
    if (!isActivation(event) || event.repeat) return;
    byKey = true;
    press();
  });
  button.addEventListener("keyup", (event) => isActivation(event) && releaseKey());
  button.addEventListener("blur", releaseKey);
  button.addEventListener("contextmenu", (event) => event.preventDefault());
  return button;
}
