// @ts-check
// The palette editor: a bar with a handle for each colour. The light follows every move.

import { clamp, make, setAttributes, setText } from "../dom.js";
import { action } from "../ui/controls.js";
import { KEY_STEPS, onDrag } from "../ui/gestures.js";
import { bytesOf, gradientOf, hexOf, Picker } from "./picker.js";
import { SAYS } from "./words.js";

/** @import { Send, Stop } from "../types.js" */

const MAX_STOPS = 16;

export class Stops {
  #send;
  /** @type {Map<Stop, HTMLElement>} */
  #handles = new Map();
  /** @type {Stop | undefined} */
  #chosen;
  /** A bridge of the first release spaces a palette's colours evenly. */
  #movable = true;
  #bar = make("div.blend");
  #track = make("div.track");
  #help = make("p.help");
  #picker = new Picker(SAYS.stopColor, (color) => this.#change({ color }), { black: true });
  #add = action(SAYS.addStop, "plus", () => this.#insert(this.#widestGap()));
  #remove = action(SAYS.removeStop, "minus", () => this.#removeChosen());
  /** @type {HTMLElement} */
  element = make(
    "div.stack",
    {},
    make("div.stops", {}, this.#bar, this.#track),
    this.#help,
    make("div.row.even", {}, this.#add, this.#remove),
    this.#picker.element,
  );

  /** @param {Send} send */
  constructor(send) {
    this.#send = send;
    this.#bar.addEventListener("click", (/** @type {MouseEvent} */ event) => {
      this.#insert(this.#percentAt(event.clientX));
    });
  }

  /** The palette, as a command has it. */
  get palette() {
    return this.#movable ? this.#inOrder() : this.#inOrder().map(({ color }) => color);
  }

  /**
   * @param {Stop[]} stops
   * @param {boolean} movable
   */
  open(stops, movable) {
    this.#movable = movable;
    setText(this.#help, movable ? SAYS.howToEdit : SAYS.evenStops);
    this.#handles.clear();
    this.#track.replaceChildren();
    for (const { at, color } of stops) this.#attach({ at: Math.round(at), color });
    this.#choose(this.#inOrder()[0]);
  }

  focus() {
    if (this.#chosen) this.#handles.get(this.#chosen)?.focus({ preventScroll: true });
  }

  #inOrder() {
    return [...this.#handles.keys()].sort((a, b) => a.at - b.at);
  }

  /** @param {number} x */
  #percentAt(x) {
    const { left, width } = this.#track.getBoundingClientRect();
    return Math.round(clamp((100 * (x - left)) / width, 0, 100));
  }

  #widestGap() {
    const places = [0, ...this.#inOrder().map(({ at }) => at), 100];
    const gaps = places.slice(1).map((at, i) => at - places[i]);
    const widest = gaps.indexOf(Math.max(...gaps));
    return Math.round(places[widest] + gaps[widest] / 2);
  }

  /** @param {Stop} stop */
  #attach(stop) {
    const range = { "aria-valuemin": 0, "aria-valuemax": 100 };
    const handle = make("div.stop", { role: "slider", tabindex: 0, ...range });
    handle.addEventListener("focus", () => this.#choose(stop));
    handle.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
      if (event.key === "Delete") this.#removeChosen();
      else if (event.key in KEY_STEPS) this.#move(stop.at + KEY_STEPS[event.key]);
      else return;
      event.preventDefault();
    });
    onDrag(handle, (press) => {
      this.#choose(stop);
      const { left, width } = handle.getBoundingClientRect();
      const grip = press.clientX - (left + width / 2);
      return ({ clientX }) => this.#move(this.#percentAt(clientX - grip));
    });
    this.#handles.set(stop, handle);
    this.#track.append(handle);
  }

  /** @param {number} at A new stop has the colour that the blend has there. */
  #insert(at) {
    if (this.#handles.size >= MAX_STOPS) return;
    const stops = this.#inOrder();
    const after = stops.find((stop) => stop.at >= at) ?? stops[stops.length - 1];
    const before = stops.filter((stop) => stop.at <= at).pop() ?? after;
    const share = before.at === after.at ? 0 : (at - before.at) / (after.at - before.at);
    const [from, to] = [bytesOf(before.color), bytesOf(after.color)];
    const stop = { at, color: hexOf(from.map((byte, i) => byte + share * (to[i] - byte))) };
    this.#attach(stop);
    this.#choose(stop);
    this.#change({});
    this.focus();
  }

  #removeChosen() {
    if (!this.#chosen || this.#handles.size < 2) return;
    const at = this.#inOrder().indexOf(this.#chosen);
    const handle = this.#handles.get(this.#chosen);
    this.#handles.delete(this.#chosen);
    handle?.remove();
    this.#choose(this.#inOrder()[Math.max(at - 1, 0)]);
    this.#change({});
    this.focus();
  }

  /** @param {Stop} stop */
  #choose(stop) {
    this.#chosen = stop;
    this.#picker.show(stop.color, true);
    this.#draw();
  }

  /** @param {number} to */
  #move(to) {
    const at = clamp(to, 0, 100);
    if (this.#movable && at !== this.#chosen?.at) this.#change({ at });
  }

  /** @param {Partial<Stop>} changes */
  #change(changes) {
    if (this.#chosen) Object.assign(this.#chosen, changes);
    this.#draw();
    this.#send({ palette: this.palette }, "palette");
  }

  #draw() {
    const stops = this.#inOrder();
    stops.forEach((stop, i) => {
      if (!this.#movable) stop.at = Math.round((100 * i) / Math.max(stops.length - 1, 1));
      const handle = /** @type {HTMLElement} */ (this.#handles.get(stop));
      handle.style.left = `${stop.at}%`;
      handle.style.setProperty("--color", stop.color);
      handle.classList.toggle("chosen", stop === this.#chosen);
      setAttributes(handle, {
        "aria-label": SAYS.stop(i + 1),
        "aria-valuenow": stop.at,
        "aria-valuetext": `${stop.at}%, ${stop.color}`,
      });
    });
    this.#bar.style.backgroundImage = gradientOf(stops);
    this.#add.disabled = stops.length >= MAX_STOPS;
    this.#remove.disabled = stops.length < 2;
  }
}
