// A button for each segment, however short: its colour, name and state.

import { swatch } from "./colors.js";
import { button, make, setAttributes, setText } from "./dom.js";
import { placesOf } from "./places.js";
import { rove } from "./ui/rove.js";
import { WORDS } from "./words.js";

const MAX_FOLDED = 9;

export class Chips {
  element = make("div.chips", { role: "toolbar", "aria-label": WORDS.segments });
  #settle = rove(this.element);
  #onPick;
  #chips = new Map();
  #unfolded = false;
  #view;
  #fold = button(".chip.fold", () => {
    this.#unfolded = !this.#unfolded;
    this.show(this.#view);
  });

  constructor(onPick) {
    this.#onPick = onPick;
  }

  show(view) {
    const turned = view.selected !== this.#view?.selected;
    const { segments, selected, numbered } = (this.#view = view);
    const ids = segments.map(({ id }) => id);
    if (JSON.stringify(ids) !== JSON.stringify([...this.#chips.keys()])) {
      this.#chips = new Map(ids.map((id) => [id, this.#make(id)]));
      this.element.replaceChildren(...this.#chips.values(), this.#fold);
    }
    // Above a panel they scroll, so that its controls stay near the pixels.
    this.element.classList.toggle("choosing", Boolean(selected));
    const foldable = !selected && segments.length > MAX_FOLDED;
    const shown = foldable && !this.#unfolded ? MAX_FOLDED - 1 : segments.length;
    segments.forEach(({ id, name, state, number }, i) => {
      const chip = this.#chips.get(id);
      const [, numberText, nameText, stateText] = chip.children;
      setText(numberText, numbered.has(id) ? String(number) : "");
      setText(nameText, name);
      setText(stateText, state);
      setAttributes(chip, { title: name, "aria-pressed": selected ? id === selected : null });
      chip.hidden = i >= shown;
    });
    const folded = [...this.#chips.values()].filter((chip) => chip.hidden).length;
    setText(this.#fold, this.#unfolded ? WORDS.fewer : WORDS.more(folded));
    this.#fold.hidden = !foldable;
    this.element.hidden = !segments.length;
    this.#settle();
    const chosen = turned && this.#chips.get(selected);
    if (chosen) {
      const { clientWidth, clientHeight } = this.element;
      this.element.scrollTo(
        chosen.offsetLeft - (clientWidth - chosen.offsetWidth) / 2,
        chosen.offsetTop - (clientHeight - chosen.offsetHeight) / 2,
      );
    }
  }

  paint(colors) {
    for (const segment of this.#view?.segments ?? []) {
      const dot = this.#chips.get(segment.id).firstChild;
      // The pixels of a segment that is off may be showing another layer.
      const pixels = segment.off ? [] : placesOf(segment);
      dot.style.backgroundImage = swatch(pixels.map((pixel) => colors[pixel]));
    }
  }

  #make(id) {
    const parts = ["dot", "number", "name", "state"].map((part) => make(`span.${part}`));
    return button(".chip", () => this.#onPick(id), {}, ...parts);
  }
}
