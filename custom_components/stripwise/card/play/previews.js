// @ts-check
// The gallery's moving pictures. Home Assistant runs the real engine for a short loop of each, and
// only the tiles in view are asked for and drawn.

import { decode } from "../feed.js";

/** @import { Host } from "../types.js" */
/**
 * @typedef {object} Loop
 * @property {string} look What it was drawn for.
 * @property {Uint8Array[]} frames Red, green and blue for each cell.
 * @property {number} still The frame to show to someone who wants less motion.
 * @property {number} columns
 * @property {number} rows
 * @property {number} fps
 */

// A colour that is being dragged would have every tile drawn again for each step.
const SETTLE_MS = 250;
const MAX_FETCHING = 3;
const RETRY_MS = 3000;
const DARK = [24, 27, 34];

export class Previews {
  #host;
  /** @type {Map<HTMLElement, Loop>} */
  #loops = new Map();
  /** @type {Set<HTMLElement>} */
  #inView = new Set();
  /** @type {WeakMap<HTMLElement, number>} */
  #drawn = new WeakMap();
  #entity = "";
  /** @type {((effect: string) => string) | undefined} */
  #lookOf;
  /** @type {Set<HTMLElement>} */
  #fetching = new Set();
  #timer = 0;
  #frame = 0;
  #calm = matchMedia("(prefers-reduced-motion: reduce)");
  #watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      this.#inView[isIntersecting ? "add" : "delete"](/** @type {HTMLElement} */ (target));
    }
    this.#wake(0);
  });

  /** @param {Host} host */
  constructor(host) {
    this.#host = host;
  }

  /** @param {HTMLElement} tile It has `data-effect`, and canvases to draw on. */
  add(tile) {
    this.#watcher.observe(tile);
  }

  /**
   * @param {string} entity
   * @param {(effect: string) => string} lookOf Sums up all that an effect's picture depends on.
   */
  play(entity, lookOf) {
    [this.#entity, this.#lookOf] = [entity, lookOf];
    this.#wake(SETTLE_MS);
  }

  stop() {
    this.#lookOf = undefined;
  }

  /** @param {number} wait */
  #wake(wait) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#fetchSome(), wait);
    this.#frame ||= requestAnimationFrame(this.#animate);
  }

  #fetchSome() {
    const lookOf = this.#lookOf;
    if (!lookOf) return;
    for (const tile of this.#inView) {
      if (this.#fetching.size >= MAX_FETCHING) return;
      const look = lookOf(tile.dataset.effect ?? "");
      if (look !== this.#loops.get(tile)?.look && !this.#fetching.has(tile))
        this.#fetch(tile, look);
    }
  }

  /**
   * @param {HTMLElement} tile
   * @param {string} look
   */
  async #fetch(tile, look) {
    const lookOf = this.#lookOf;
    const message = { entity_id: this.#entity, effect: tile.dataset.effect };
    this.#fetching.add(tile);
    const loop = await this.#host.call({ type: "stripwise/preview", ...message }).catch(() => {});
    this.#fetching.delete(tile);
    if (loop) {
      this.#loops.set(tile, { ...loop, ...framesOf(loop), look });
      this.#drawn.delete(tile);
    }
    this.#wake(loop ? (lookOf === this.#lookOf ? 0 : SETTLE_MS) : RETRY_MS);
  }

  #animate = (/** @type {number} */ now) => {
    this.#frame = 0;
    if (!this.#lookOf || !this.#inView.size) return;
    for (const tile of this.#inView) {
      const loop = this.#loops.get(tile);
      if (!loop) continue;
      const moving = !this.#calm.matches || tile.matches(":hover, :focus");
      const frame = moving ? Math.floor((now * loop.fps) / 1000) % loop.frames.length : loop.still;
      if (frame !== this.#drawn.get(tile)) draw(tile, loop, frame);
      this.#drawn.set(tile, frame);
    }
    this.#frame = requestAnimationFrame(this.#animate);
  };
}

/**
 * Cuts a preview into frames. Its still is a fairly bright one, as some effects are often dark.
 * @param {{pixels: string, columns: number, rows: number}} preview
 */
function framesOf({ pixels, columns, rows }) {
  const [bytes, size] = [decode(pixels), 3 * columns * rows];
  const frames = Array.from({ length: bytes.length / size }, (_, i) =>
    bytes.subarray(i * size, (i + 1) * size),
  );
  const light = frames.map((frame) => frame.reduce((sum, byte) => sum + byte, 0));
  const byLight = [...light.keys()].sort((a, b) => light[a] - light[b]);
  return { frames, still: byLight[Math.floor(0.7 * frames.length)] };
}

/**
 * Each canvas has one pixel for each LED. The styles stretch one into LEDs and one into a glow.
 * @param {HTMLElement} tile
 * @param {Loop} loop
 * @param {number} frame
 */
function draw(tile, { frames, columns, rows }, frame) {
  const bytes = frames[frame];
  const image = new ImageData(columns, rows);
  for (let cell = 0, from = 0; cell < columns * rows; cell++) {
    for (let i = 0; i < 3; i++) image.data[4 * cell + i] = Math.max(bytes[from++], DARK[i]);
    image.data[4 * cell + 3] = 255;
  }
  for (const canvas of tile.querySelectorAll("canvas")) {
    if (canvas.width !== columns || canvas.height !== rows) {
      [canvas.width, canvas.height] = [columns, rows];
      tile.style.setProperty("--columns", String(columns));
      tile.style.setProperty("--rows", String(rows));
    }
    canvas.getContext("2d")?.putImageData(image, 0, 0);
  }
}
