// The dark panel: the pixels, with each segment's extent and name.

import { make, place } from "./dom.js";
import { Geometry, LABEL_HEIGHT } from "./geometry.js";
import { Leds } from "./leds.js";
import { placesOf } from "./places.js";
import { WORDS } from "./words.js";

const LABEL_PADDING = 6;
const MIN_SHORTENED_LABEL = 64;
const MAX_LANES = 3;

export class Stage {
  geometry;
  /** The ids of the segments that are too short for their names, and go by their numbers. */
  numbered = new Set();
  #leds = new Leds();
  #marks = make("div.marks", { "aria-hidden": "true" }); // the chips say the same, as buttons
  #ruler = make("canvas").getContext("2d");
  #drawn;
  element = make("div.stage", {}, this.#leds.glow, this.#leds.canvas, this.#marks);

  /** `onPick` is given the id of the segment that was tapped, if any. */
  constructor(onPick) {
    this.#marks.addEventListener("click", ({ target }) =>
      onPick(target.closest(".segment")?.dataset.id),
    );
  }

  layOut({ name, pixels, segments, selected }) {
    const width = this.element.clientWidth;
    this.#leds.canvas.setAttribute("aria-label", WORDS.picture(name));
    const shapes = segments.map(({ state, off, ...shape }) => shape);
    const drawn = JSON.stringify([width, pixels, shapes, selected]);
    if (drawn === this.#drawn) return; // a mark that is replaced under a finger loses its tap
    this.#drawn = drawn;
    const lanes = lanesOf(segments, selected);
    this.geometry = new Geometry(pixels, width, segments, new Set(lanes.values()).size);
    place(this.element, { height: this.geometry.height });
    const { fontWeight, fontSize, fontFamily } = getComputedStyle(this.#marks);
    this.#ruler.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    this.numbered.clear();
    this.#marks.replaceChildren(
      ...segments
        .filter(({ layer }) => lanes.has(layer))
        .map((segment) => this.#mark(segment, lanes.get(segment.layer), segment.id === selected)),
    );
  }

  paint(colors) {
    if (this.geometry?.width) this.#leds.paint(this.geometry, colors);
  }

  /** Returns where a pointer's event is on the stage. */
  pointOf({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  #mark(segment, lane, selected) {
    const { id, name, number } = segment;
    const block = this.geometry.blocks.find((each) => each.id === id);
    const runs = block ? [[block]] : this.geometry.runs(placesOf(segment));
    const boxes = runs.flat();
    const pieces = runs.flatMap((run) => run.map((box) => pieceOf(box, run, block ? 0 : lane)));
    const fits = (text, { width }) => this.#ruler.measureText(text).width + LABEL_PADDING <= width;
    const widest = boxes.reduce((best, box) => (box.width > best.width + 1 ? box : best), boxes[0]);
    const home = boxes.find((box) => fits(name, box)) ?? widest;
    const named = home && (fits(name, home) || home.width >= MIN_SHORTENED_LABEL);
    const label = named ? name : String(number);
    if (named || (home && fits(label, home))) {
      pieces[boxes.indexOf(home)].append(make("span", {}, label));
      if (!named) this.numbered.add(id);
    }
    const mark = make("div.segment", { "data-id": id, title: name }, ...pieces);
    mark.classList.toggle("selected", selected);
    return mark;
  }
}

/** Gives each layer a line of labels. If there are too many, the selected one has the last. */
function lanesOf(segments, selected) {
  const layers = [...new Set(segments.map(({ layer }) => layer))].sort((a, b) => a - b);
  const wanted = segments.find(({ id }) => id === selected)?.layer;
  if (layers.indexOf(wanted) >= MAX_LANES) layers[MAX_LANES - 1] = wanted;
  return new Map(layers.slice(0, MAX_LANES).map((layer, lane) => [layer, lane]));
}

/** One row's part of a segment's bracket. In the first lane it covers the pixels too, for taps. */
function pieceOf(box, run, lane) {
  const piece = make("div.piece");
  const { left, width } = box;
  const band = lane ? 0 : box.height;
  const top = lane ? box.top + box.height + lane * LABEL_HEIGHT : box.top;
  place(piece, { left, top, width, height: band + LABEL_HEIGHT });
  piece.style.setProperty("--band", `${band}px`);
  piece.classList.toggle("first", box === run[0]);
  piece.classList.toggle("last", box === run.at(-1));
  return piece;
}
