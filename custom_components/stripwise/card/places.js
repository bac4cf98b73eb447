// @ts-check
// Which of a strip's pixels a segment has.

/** @import { Segment } from "./types.js" */

/** Stands for the whole strip among segments' ids, which never hold a slash. */
export const WHOLE = "/";

/**
 * Returns the pixel at each of a segment's places, with -1 for a gap.
 * @param {Pick<Segment, "start" | "length" | "places">} segment
 */
export const placesOf = ({ start, length, places }) =>
  places ?? Array.from({ length }, (_, place) => start + place);

/**
 * Says whether a segment is a plain run, which is all that has two ends to drag.
 * @param {Segment} segment
 */
export const isRun = ({ pixels, columns }) => !pixels && !columns;

/**
 * Returns the first run of pixels that no segment of a layer has.
 * @param {Segment[]} segments
 * @param {number} pixels
 * @param {number} layer
 */
export function freeRun(segments, pixels, layer) {
  const taken = new Set(segments.filter((each) => each.layer === layer).flatMap(placesOf));
  let start = 0;
  while (taken.has(start)) start++;
  let end = start;
  while (end < pixels && !taken.has(end)) end++;
  return end > start ? { start, length: end - start } : undefined;
}
