// @ts-check
// Showing the selected segment on the real LEDs. A mark is a short lease, so it goes away by itself
// when the phone does.

import { Outbox } from "../ui/outbox.js";

/** @import { Host, View } from "../types.js" */

const LEASE_S = 6;
const RENEW_MS = 2000;
// Long enough to look up from the phone, and short enough for a tablet that was left in set-up.
const LINGER_MS = 15_000;

export class Marks {
  #outbox;
  #isHeld;
  #entity = "";
  /** The pixel list to mark, or "" if there is nothing that can be. */
  #pixels = "";
  #touched = 0;
  #timer = 0;

  /**
   * @param {Host} host
   * @param {() => boolean} isHeld Whether a finger is on a handle.
   */
  constructor(host, isHeld) {
    // A mark that fails is no loss, and whatever stops it is reported by the edit that follows.
    this.#outbox = new Outbox(host.call, () => {});
    this.#isHeld = isHeld;
  }

  /** @param {View} view */
  show({ entity, segments, selected, features, visible }) {
    const segment = segments.find(({ id }) => id === selected);
    const run = segment && `${segment.start}-${segment.start + segment.length - 1}`;
    const pixels = (visible && features.includes("mark") && (segment?.pixels || run)) || "";
    const moved = pixels !== this.#pixels;
    [this.#entity, this.#pixels] = [entity, pixels];
    if (!pixels) this.clear();
    else if (moved && this.#timer) this.#send();
  }

  /** Starts the marks, or keeps them going. */
  touch() {
    this.#touched = performance.now();
    if (this.#timer || !this.#pixels) return;
    this.#timer = setInterval(() => {
      if (this.#isHeld()) this.touch();
      if (performance.now() - this.#touched < LINGER_MS) this.#send();
      else this.clear();
    }, RENEW_MS);
    this.#send();
  }

  clear() {
    if (!this.#timer) return;
    clearInterval(this.#timer);
    this.#timer = 0;
    this.#outbox.post({ type: "stripwise/mark", entity_id: this.#entity }, "mark");
  }

  #send() {
    const mark = { pixels: this.#pixels, seconds: LEASE_S };
    this.#outbox.post({ type: "stripwise/mark", entity_id: this.#entity, ...mark }, "mark");
  }
}
