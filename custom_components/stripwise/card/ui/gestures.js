// @ts-check
// Holding and dragging, for a mouse, a finger and the keyboard.

const HOLD_MS = 400;
const SLOWEST_MS = 160;
const FASTEST_MS = 30;

/** @type {Record<string, number>} How far each key moves a handle. */
export const KEY_STEPS = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
};

/**
 * Makes a button click again and again, ever faster, while it is held.
 * @param {HTMLButtonElement} button
 */
export function repeatWhileHeld(button) {
  let timer = 0;
  let repeated = false;
  const repeat = (/** @type {number} */ pause) => {
    if (!button.isConnected) return;
    repeated = true;
    button.click();
    timer = setTimeout(() => repeat(Math.max(pause * 0.92, FASTEST_MS)), pause);
  };
  button.addEventListener("pointerdown", (event) => {
    clearTimeout(timer);
    repeated = false;
    if (!event.button) timer = setTimeout(() => repeat(SLOWEST_MS), HOLD_MS);
  });
  for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
    button.addEventListener(type, () => clearTimeout(timer));
  }
  // Letting go is a click too, which would go one past what the user saw.
  const swallow = (/** @type {MouseEvent} */ event) => {
    if (repeated && event.detail) event.stopImmediatePropagation();
  };
  button.addEventListener("click", swallow, { capture: true });
  button.addEventListener("contextmenu", (event) => event.preventDefault());
  return button;
}

/**
 * Follows one pointer from its press on an element until it lets go.
 * @param {HTMLElement} element
 * @param {(press: PointerEvent) => (event: PointerEvent) => void} begin Returns what takes moves.
 * @param {() => void} [end]
 */
export function onDrag(element, begin, end) {
  /** @type {{pointer: number, move: (event: PointerEvent) => void} | undefined} */
  let drag;
  element.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return;
    element.setPointerCapture(event.pointerId);
    drag = { pointer: event.pointerId, move: begin(event) };
  });
  element.addEventListener("pointermove", (event) => {
    if (drag?.pointer === event.pointerId) drag.move(event);
  });
  element.addEventListener("lostpointercapture", () => {
    drag = undefined;
    end?.();
  });
  // Chromium would take a quick drag for a fling, and the next tap as only meant to stop it.
  element.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
}
