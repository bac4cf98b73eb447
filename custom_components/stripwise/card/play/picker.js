// @ts-check
// Choosing a colour: a row of common ones, and sliders for the rest.

import { button, make, setAttributes } from "../dom.js";
import { Slider, Steady } from "../ui/controls.js";
import { rove } from "../ui/rove.js";
import { SAYS } from "./words.js";

/** @import { Stop } from "../types.js" */

export const BLACK = "#000000";
const WARM = "#ffb46b";
const WHITE = "#ffffff";
/** What a light is sent for these, since it makes a better white from a temperature. */
export const KELVIN = new Map([
  [WARM, 2700],
  [WHITE, 6500],
]);
const SWATCHES = {
  black: BLACK,
  warm: WARM,
  white: WHITE,
  red: "#ff0000",
  orange: "#ff8000",
  yellow: "#ffd000",
  lime: "#a0ff00",
  green: "#00ff00",
  cyan: "#00ffff",
  blue: "#0000ff",
  violet: "#8000ff",
  pink: "#ff0080",
};

/** @param {string} hex */
export const bytesOf = (hex) => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));

/** @param {number[]} bytes */
export const hexOf = (bytes) =>
  `#${bytes.map((byte) => Math.round(byte).toString(16).padStart(2, "0")).join("")}`;

/** @param {Stop[]} stops */
export function gradientOf(stops) {
  const written = [stops[0], ...stops].map(({ color, at }) => `${color} ${at}%`);
  return `linear-gradient(90deg, ${written.join(", ")})`;
}

/**
 * @param {number} hue In degrees.
 * @param {number} saturation In percent.
 */
function fromHue(hue, saturation) {
  const channel = (/** @type {number} */ offset) => {
    const sector = (offset + hue / 60) % 6;
    return 255 * (1 - (saturation / 100) * Math.max(0, Math.min(sector, 4 - sector, 1)));
  };
  return hexOf([5, 3, 1].map(channel));
}

/**
 * Returns a colour's hue and saturation. A grey has no hue.
 * @param {string} hex
 */
function toHue(hex) {
  const [red, green, blue] = bytesOf(hex);
  const high = Math.max(red, green, blue);
  const range = high - Math.min(red, green, blue);
  if (!range) return { hue: undefined, saturation: 0 };
  const sector = [green - blue, 2 * range + blue - red, 4 * range + red - green];
  const hue = (60 * sector[[red, green, blue].indexOf(high)]) / range;
  return { hue: Math.round(hue + 360) % 360, saturation: Math.round((100 * range) / high) };
}

export class Picker {
  color = WHITE;
  #onPick;
  #swatches = make("div.swatches");
  #settle = rove(this.#swatches);
  /** @type {HTMLInputElement} */
  #exact = make("input", { type: "color", "aria-label": SAYS.exact, title: SAYS.exact });
  // Someone who drags the hue of a white wants to see that hue.
  #hue = new Slider(SAYS.hue, (hue) => this.#slide(hue, this.#saturation.value || 100), {
    max: 359,
  });
  /** @type {Slider} */
  #saturation = new Slider(SAYS.saturation, (share) => this.#slide(this.#hue.value, share));
  #steady = new Steady((/** @type {string} */ color) => this.#draw(color));

  /**
   * @param {string} label
   * @param {(color: string) => void} onPick
   */
  constructor(label, onPick, { black = false } = {}) {
    this.#onPick = onPick;
    for (const [key, name] of Object.entries(SAYS.swatches)) {
      const color = SWATCHES[/** @type {keyof typeof SWATCHES} */ (key)];
      if (key === (black ? "lime" : "black")) continue; // either way they fill two rows
      const attributes = { "aria-label": name, title: name, value: color };
      const swatch = button(".swatch", () => this.#pick(color), attributes);
      swatch.style.setProperty("--color", color);
      this.#swatches.append(swatch);
    }
    this.#swatches.append(make("label.swatch.exact", {}, this.#exact));
    this.#exact.addEventListener("input", () => this.#pick(this.#exact.value));
    this.#hue.element.classList.add("spectrum", "hue");
    this.#saturation.element.classList.add("spectrum");
    /** @type {HTMLElement} */
    this.element = make(
      "div.stack",
      { role: "group", "aria-label": label },
      make("p.heading", { "aria-hidden": "true" }, label),
      this.#swatches,
      make("div.row", {}, this.#hue.element, this.#saturation.element),
    );
  }

  /**
   * @param {string} color
   * @param {boolean} [now] Whether to show it even just after a pick.
   */
  show(color, now) {
    this.#steady.set(color);
    if (now) this.#steady.release();
  }

  /**
   * @param {number} hue
   * @param {number} saturation
   */
  #slide(hue, saturation) {
    this.#pick(fromHue(hue, saturation));
  }

  /** @param {string} color */
  #pick(color) {
    this.#steady.touch(color);
    this.#draw(color);
    this.#onPick(color);
  }

  /** @param {string} color */
  #draw(color) {
    const { hue = this.#hue.value, saturation } = toHue(color);
    this.color = this.#exact.value = color;
    this.#hue.show(hue);
    this.#saturation.show(saturation);
    this.element.classList.toggle("black", color === BLACK);
    this.element.style.setProperty("--pure", fromHue(hue, 100));
    for (const swatch of this.#swatches.querySelectorAll("button")) {
      setAttributes(swatch, { "aria-pressed": swatch.value === color });
    }
    this.#settle();
  }
}
