// A segment's new size, from the first move of a handle until the engine has answered.

import { clamp } from "./dom.js";
import { isRun, placesOf } from "./places.js";

// Each edit is written to disk, so a run of key presses is sent as one.
const SETTLE_MS = 350;

export class Drafts {
  /** Whether an end takes along the segment that it touches. */
  joined = true;
  #send;
  #onChange;
  #spans = new Map();
  #queue = Promise.resolve();
  #waiting;
  #timer;

  /** `send` is given a list of edits, and reports a refusal itself. */
  constructor(send, onChange) {
    this.#send = send;
    this.#onChange = onChange;
  }

  /** Returns segments as they are about to be. */
  appliedTo(segments) {
    return segments.map((segment) => ({ ...segment, ...this.#spans.get(segment.id) }));
  }

  /** Puts a segment's `"start"` or `"end"` as near to a pixel as it may go. A matrix moves whole. */
  move(view, id, end, pixel) {
    if (this.#waiting?.id !== id || this.#waiting.end !== end) this.commit();
    clearTimeout(this.#timer);
    const segment = view.segments.find((each) => each.id === id);
    const partner = this.#partner(view, segment, end);
    const to = clamp(pixel, ...this.rangeOf(view, segment, end));
    if (to === endsOf(segment)[end]) return;
    this.#waiting = { id, end, partner: partner?.id };
    this.#spans.set(id, segment.columns ? { start: to } : spanWith(segment, end, to));
    if (partner) {
      const [its, at] = end === "end" ? ["start", to + 1] : ["end", to - 1];
      this.#spans.set(partner.id, spanWith(partner, its, at));
    }
    this.#onChange();
  }

  /** The lowest and highest pixel for one end: up to a neighbour, and one pixel long at least. */
  rangeOf(view, segment, end) {
    const partner = this.#partner(view, segment, end);
    const { start, end: last } = endsOf(segment);
    let [low, high] = [0, view.pixels - 1];
    for (const other of view.segments) {
      if (other.layer !== segment.layer) continue;
      for (const pixel of placesOf(other)) {
        if (pixel < start) low = Math.max(low, pixel + 1);
        if (pixel > last) high = Math.min(high, pixel - 1);
      }
    }
    if (segment.columns) return [low, high - segment.length + 1];
    return end === "start"
      ? [partner ? partner.start + 1 : low, last]
      : [start, partner ? endsOf(partner).end - 1 : high];
  }

  /** A neighbour that an end runs into on its way stops it, and is not taken along. */
  #partner(view, segment, end) {
    if (this.#waiting?.id !== segment.id || this.#waiting.end !== end) {
      return this.joined ? touching(view, segment, end) : undefined;
    }
    return view.segments.find(({ id }) => id === this.#waiting.partner);
  }

  commitSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.commit(), SETTLE_MS);
  }

  /** Edits go one at a time, since the second may need the room that the first makes. */
  commit() {
    const spans = this.#take().map((id) => [id, this.#spans.get(id)]);
    if (!spans.length) return this.#queue;
    this.#queue = this.#queue.then(async () => {
      await this.#send(spans.map(([id, span]) => ({ id, ...span })));
      for (const [id, span] of spans) if (this.#spans.get(id) === span) this.#spans.delete(id);
      this.#onChange();
    });
    return this.#queue;
  }

  /** Drops what has not been sent. */
  cancel() {
    if (this.#take().filter((id) => this.#spans.delete(id)).length) this.#onChange();
  }

  /** Returns the ids of the segments that have moved since the last commit. */
  #take() {
    const { id, partner } = this.#waiting ?? {};
    clearTimeout(this.#timer);
    this.#waiting = undefined;
    return [id, partner].filter((each) => this.#spans.has(each));
  }
}

/** A segment's first and last pixel. */
export const endsOf = ({ start, length }) => ({ start, end: start + length - 1 });

function spanWith(segment, end, pixel) {
  const ends = { ...endsOf(segment), [end]: pixel };
  return { start: ends.start, length: ends.end - ends.start + 1 };
}

/** The plain run of the same layer that goes on where one end of another stops. */
export function touching({ segments }, segment, end) {
  const meet = (first, second) => first.start + first.length === second.start;
  return segments.find(
    (other) =>
      other.layer === segment.layer &&
      [other, segment].every(isRun) &&
      (end === "end" ? meet(segment, other) : meet(other, segment)),
  );
}
