// @ts-check
// A question, asked in the card rather than over it, so that the pixels stay in view.

import { button, make } from "../dom.js";
import { WORDS } from "../words.js";

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {HTMLElement[]} body
 * @property {string} confirm The words of the button that says yes.
 * @property {boolean} [danger]
 * @property {HTMLElement} [aside] A button for something else that can be done.
 * @property {() => Promise<boolean>} submit Resolves to whether it worked. If not, the sheet stays.
 */

export class Sheet {
  /** @type {HTMLElement} */
  element = make("div");
  #rest;
  /** @type {HTMLFormElement | undefined} */
  #form;
  /** @type {HTMLElement | null} */
  #opener = null;

  /** @param {HTMLElement[]} usual What shows while nothing is asked. */
  constructor(...usual) {
    /** @type {HTMLElement} */
    this.#rest = make("div.stack", {}, ...usual);
    this.element.append(this.#rest);
  }

  /** @param {Question} question */
  ask({ title, body, confirm, danger, aside, submit }) {
    this.#opener = this.#rest.querySelector(":focus") ?? this.#opener;
    this.#form?.remove();
    const yes = make(`button.action.${danger ? "danger" : "primary"}`, {}, confirm);
    const cancel = () => {
      this.close();
      this.element.dispatchEvent(new Event("question-cancelled", { bubbles: true }));
    };
    const no = button(".action.quiet", cancel, {}, WORDS.cancel);
    /** @type {HTMLFormElement} */
    const form = make("form.stack.sheet", { "aria-label": title }, make("b", {}, title), ...body);
    form.append(make("div.row.end", {}, aside ?? "", no, yes));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (form.ariaBusy) return;
      form.ariaBusy = "true";
      const done = await submit();
      form.ariaBusy = null;
      if (done && this.#form === form) this.close();
    });
    form.addEventListener("keydown", (event) => {
      if (event.key === "Escape") cancel();
    });
    this.#form = form;
    this.#rest.hidden = true;
    this.element.append(form);
    const first = form.querySelector("input, select, button");
    if (first instanceof HTMLElement) first.focus();
    if (first instanceof HTMLInputElement) first.select();
  }

  close() {
    const focused = this.#form?.matches(":focus-within");
    this.#form?.remove();
    this.#form = undefined;
    this.#rest.hidden = false;
    if (!focused) return;
    const usable = [this.#opener, ...this.#rest.querySelectorAll("button")];
    usable.find((each) => each?.offsetParent && !each.matches(":disabled"))?.focus();
  }
}

/**
 * @param {string} name
 * @param {Question["submit"]} submit
 * @returns {Question}
 */
export const deleting = (name, submit, warning = "") => ({
  title: WORDS.removeTitle(name),
  body: [make("p.help", {}, warning)],
  confirm: WORDS.remove,
  danger: true,
  submit,
});

/** The attributes of a field for a name. */
export const NAME = { required: "", maxlength: 64, pattern: ".*\\S.*" };

/**
 * Returns the first of "Stem 1", "Stem 2" and so on that nothing is called.
 * @param {string} stem
 * @param {{name: string}[]} others
 */
export function freshName(stem, others) {
  let number = 1;
  while (others.some(({ name }) => name === `${stem} ${number}`)) number++;
  return `${stem} ${number}`;
}
