// @ts-check
// Asking for the name of a preset, playlist or palette.

import { make, setText } from "../dom.js";
import { Field } from "../ui/controls.js";
import { NAME } from "../ui/sheet.js";
import { SAYS } from "./words.js";

/**
 * Returns a field for a name, with a line that warns when saving would replace something else.
 * @param {string} first
 * @param {{name: string}[]} others
 */
export function nameField(first, others) {
  const field = new Field(SAYS.name, NAME).show(first);
  const warning = make("p.help", { role: "status" });
  const warn = () => {
    const same = others.find(({ name }) => name.toLowerCase() === field.value.toLowerCase());
    setText(warning, same ? SAYS.replaces(same.name) : "");
  };
  field.input.addEventListener("input", warn);
  warn();
  return { field, body: [field.element, warning] };
}
