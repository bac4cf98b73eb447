// @ts-check
// Where each pixel goes. A strip wraps into rows like text, and its matrices stand below that.
// All lengths are CSS pixels.

import { clamp } from "./dom.js";

/** @import { Segment } from "./types.js" */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */
/** @typedef {{left: number, top: number, pitch: number, band: number, square?: boolean}} Cell */
/** @typedef {{id: string, grid: number[], columns: number}} Matrix */

const MARGIN = 16;
const MAX_PITCH = 52;
const MAX_MATRIX_PITCH = 26;
const ROOMY_PITCH = 8;
const MAX_MATRIX_HEIGHT = 256;
export const LABEL_HEIGHT = 18;

/**
 * The more rows a strip takes, the smaller the pixels that are accepted to save another.
 * @param {number} pixels
 * @param {number} room
 */
function countRows(pixels, room) {
  const pitch = (/** @type {number} */ rows) => room / Math.ceil(pixels / rows);
  let rows = 1;
  while (rows < 8 && pitch(rows) < 12 / Math.sqrt(rows)) rows++;
  while (rows < 24 && pitch(rows) < 1.5) rows++;
  return rows;
}

/**
 * A pixel is drawn once, so of matrices that share pixels the lowest is drawn.
 * @param {Segment[]} segments
 */
function chooseMatrices(segments) {
  /** @type {Matrix[]} */
  const matrices = [];
  const taken = new Set();
  for (const { id, grid, columns } of [...segments].sort((a, b) => a.layer - b.layer)) {
    if (!grid || grid.some((pixel) => taken.has(pixel))) continue;
    matrices.push({ id, grid, columns });
    for (const pixel of grid) if (pixel >= 0) taken.add(pixel);
  }
  return { matrices, taken };
}

export class Geometry {
  /** @type {Cell[]} By pixel. */
  cells = [];
  /** @type {(Matrix & Box)[]} */
  blocks = [];
  /** @type {number[]} The pixels that are in no matrix. */
  #line = [];

  /**
   * @param {number} pixels
   * @param {number} width
   * @param {Segment[]} segments
   * @param {number} lanes How many lines of labels go under each row.
   */
  constructor(pixels, width, segments, lanes) {
    const room = Math.max(width - 2 * MARGIN, 1);
    const { matrices, taken } = chooseMatrices(segments);
    for (let pixel = 0; pixel < pixels; pixel++) if (!taken.has(pixel)) this.#line.push(pixel);
    const count = this.#line.length;
    this.width = width;
    this.columns = Math.ceil(count / countRows(count, room)) || 1;
    this.rows = Math.ceil(count / this.columns);
    this.pitch = Math.min(room / this.columns, matrices.length ? MAX_MATRIX_PITCH : MAX_PITCH);
    this.left = (width - this.pitch * this.columns) / 2;
    /** The height of the tape that a row of pixels sits on. */
    this.band = Math.round(Math.max(this.pitch, 14));
    this.step = this.band + (lanes * LABEL_HEIGHT || 6);
    this.#line.forEach((pixel, slot) => {
      const left = this.left + (slot % this.columns) * this.pitch;
      const top = MARGIN + Math.floor(slot / this.columns) * this.step;
      this.cells[pixel] = { left, top, pitch: this.pitch, band: this.band };
    });
    const top = MARGIN + this.rows * this.step + (count && matrices.length ? 6 : 0);
    this.height = this.#placeMatrices(matrices, top, room) + MARGIN - 6;
  }

  /**
   * Stands matrices two abreast where they are narrow enough, and returns where they end.
   * @param {Matrix[]} matrices
   * @param {number} from
   * @param {number} room
   */
  #placeMatrices(matrices, from, room) {
    let top = from;
    const waiting = [...matrices];
    while (waiting.length) {
      const narrow = waiting.slice(0, 2).every(({ columns }) => 2 * columns * ROOMY_PITCH <= room);
      const abreast = waiting.splice(0, narrow ? 2 : 1);
      const share = (room + MARGIN) / abreast.length;
      const heights = abreast.map((matrix, i) => {
        const { grid, columns } = matrix;
        const rows = Math.ceil(grid.length / columns);
        const widest = Math.max(share - MARGIN, 1) / columns;
        const pitch = Math.min(widest, MAX_MATRIX_HEIGHT / rows, MAX_MATRIX_PITCH);
        const left = (MARGIN + (2 * i + 1) * share - pitch * columns) / 2;
        grid.forEach((pixel, cell) => {
          const [x, y] = [(cell % columns) * pitch, Math.floor(cell / columns) * pitch];
          if (pixel < 0) return;
          this.cells[pixel] = { left: left + x, top: top + y, pitch, band: pitch, square: true };
        });
        this.blocks.push({ ...matrix, left, top, width: pitch * columns, height: pitch * rows });
        return pitch * rows;
      });
      top += Math.max(...heights) + LABEL_HEIGHT + (waiting.length ? 6 : 0);
    }
    return top;
  }

  /**
   * Returns each unbroken run of some pixels as the boxes that it takes up, one for each row.
   * Pixels that are drawn in a matrix are left out.
   * @param {number[]} pixels
   */
  runs(pixels) {
    const wanted = new Set(pixels);
    /** @type {Box[][]} */
    const runs = [];
    this.#line.forEach((pixel, slot) => {
      if (!wanted.has(pixel)) return;
      const { left, top, pitch, band } = this.cells[pixel];
      const box = { left, top, width: pitch, height: band };
      const run = runs[runs.length - 1];
      if (!wanted.has(this.#line[slot - 1])) runs.push([box]);
      else if (slot % this.columns) run[run.length - 1].width += pitch;
      else run.push(box);
    });
    return runs;
  }

  /**
   * Returns the pixel under a point, or -1.
   * @param {number} x
   * @param {number} y
   */
  pixelAt(x, y) {
    for (const { grid, columns, left, top, width, height } of this.blocks) {
      if (x < left || x >= left + width || y < top || y >= top + height) continue;
      const pitch = width / columns;
      return grid[Math.floor((y - top) / pitch) * columns + Math.floor((x - left) / pitch)] ?? -1;
    }
    const column = Math.floor((x - this.left) / this.pitch);
    if (column < 0 || column >= this.columns) return -1;
    return this.#line[this.#rowAt(y) * this.columns + column] ?? -1;
  }

  /**
   * Returns the pixel whose edge is nearest to a point: its left one for a segment's start, and
   * its right one for the end.
   * @param {number} x
   * @param {number} y
   * @param {"start" | "end"} end
   */
  edgeAt(x, y, end) {
    const under = this.pixelAt(x + (end === "end" ? -1 : 1), y);
    if (this.cells[under]?.square || !this.rows) return under;
    const row = clamp(this.#rowAt(y), 0, this.rows - 1);
    const gap =
      row * this.columns + clamp(Math.round((x - this.left) / this.pitch), 0, this.columns);
    return this.#line[clamp(end === "end" ? gap - 1 : gap, 0, this.#line.length - 1)];
  }

  /** @param {number} y */
  #rowAt(y) {
    return Math.round((y - MARGIN - this.band / 2) / this.step);
  }
}
