// @ts-check
// Moving among many buttons by keyboard.

/**
 * Makes a group of buttons one stop of the Tab key, with the arrows moving among them.
 * Returns what to call when its buttons have changed.
 * @param {HTMLElement} group
 * @param {(reached: HTMLElement) => void} [onReach]
 */
export function rove(group, onReach) {
  const buttons = () => [...group.querySelectorAll("button")].filter((each) => !each.hidden);
  const settle = () => {
    const all = buttons();
    const home =
      all.find((each) => each.matches(":focus")) ??
      all.find((each) => each.matches("[aria-pressed=true], [aria-selected=true]"));
    for (const each of all) each.tabIndex = each === (home ?? all[0]) ? 0 : -1;
  };
  group.addEventListener("focusin", settle);
  group.addEventListener("keydown", (event) => {
    const all = buttons();
    const at = all.findIndex((each) => each.matches(":focus"));
    if (at < 0) return;
    const across = all.filter((each) => each.offsetTop === all[0].offsetTop).length;
    /** @type {Record<string, number>} */
    const targets = {
      ArrowLeft: at - 1,
      ArrowRight: at + 1,
      ArrowUp: at - across,
      ArrowDown: at + across,
      Home: 0,
      End: all.length - 1,
    };
    if (!(event.key in targets)) return;
    event.preventDefault();
    const reached = all[targets[event.key]];
    reached?.focus();
    if (reached) onReach?.(reached);
  });
  return settle;
}
