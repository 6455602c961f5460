/** @import { Packed, Span } from './data.js' */

import { indexOf } from './span.js';

/** Values on a grid, by column. */
export class Raster {
  /**
   * @param {Span} down
   * @param {Span} along
   * @param {Float32Array} values
   */
  constructor(down, along, values) {
    this.down = down;
    this.along = along;
    this.values = values;
  }

  /**
   * Undoes what `Raster.cs` does.
   * @param {Packed} packed
   */
  static async unpack({ down, along, low, step, bytes, data }) {
    const deflated = new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))]);
    const buffer = await new Response(deflated.stream().pipeThrough(new DecompressionStream('deflate'))).arrayBuffer();
    const levels = bytes === 2 ? new Uint16Array(buffer) : new Uint8Array(buffer);
    if (bytes === 2) for (let k = 1; k < levels.length; k++) levels[k] += levels[k - 1];
    return new Raster(
      down,
      along,
      new Float32Array(levels).map((level) => low + step * level),
    );
  }

  /** @param {number} index */
  column(index) {
    return this.values.subarray(index * this.down.count, (index + 1) * this.down.count);
  }

  /**
   * Linear interpolation between samples, by fractional indices.
   * @param {number} row
   * @param {number} column
   */
  between(row, column) {
    const { values } = this;
    const top = Math.floor(row);
    const left = Math.floor(column);
    const near = left * this.down.count + top;
    const far = column > left ? near + this.down.count : near;
    const below = row > top ? 1 : 0;
    const first = values[near] + (row - top) * (values[near + below] - values[near]);
    const second = values[far] + (row - top) * (values[far + below] - values[far]);
    return first + (column - left) * (second - first);
  }

  /**
   * The value at a point; NaN outside the grid.
   * @param {number} down
   * @param {number} along
   */
  at(down, along) {
    return this.between(indexOf(this.down, down), indexOf(this.along, along));
  }

  /** The least and the greatest value. */
  range() {
    return {
      low: this.values.reduce((a, b) => Math.min(a, b)),
      high: this.values.reduce((a, b) => Math.max(a, b)),
    };
  }
}
