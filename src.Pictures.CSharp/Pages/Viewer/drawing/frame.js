/**
 * @import { Raster } from '../survey/raster.js'
 * @typedef {{ left: number, right: number, top: number, bottom: number }} View
 * @typedef {{ along: number, down: number }} Point
 *
 * @typedef {object} Layer
 * @property {Raster} raster
 * @property {number} opacity
 * @property {(value: number, down: number, column: number) => number[] | null} colour Null leaves what lies below.
 */

import { ink } from './colours.js';
import { indexOf, stepOf } from '../survey/span.js';

/** The room around a plot for its lettering, in pixels. */
const margin = { left: 50, right: 8, top: 40, bottom: 38 };

/**
 * Round numbers in a range, at most so many.
 * @param {number} first
 * @param {number} last
 * @param {number} most
 */
function ticks(first, last, most) {
  const decade = 10 ** Math.floor(Math.log10((last - first) / most));
  const step = decade * ([1, 2, 5].find((factor) => (last - first) / (factor * decade) <= most) ?? 10);
  const start = Math.ceil(first / step);
  return Array.from({ length: Math.floor(last / step) - start + 1 }, (_, k) =>
    Number(((start + k) * step).toPrecision(10)),
  );
}

/**
 * The whole of a grid, to the outer edges of its cells.
 * @param {Pick<Raster, 'down' | 'along'>} grid
 * @returns {View}
 */
export function wholeOf({ down, along }) {
  const [wide, high] = [stepOf(along) / 2, stepOf(down) / 2];
  return { left: along.first - wide, right: along.last + wide, top: down.first - high, bottom: down.last + high };
}

/** A canvas with labelled axes, of which the vertical one runs downward. Its size is the page's to decide. */
export class Frame {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {{ along: string, down: string }} labels
   * @param {() => void} redraw Hears of each change of size.
   */
  constructor(canvas, labels, redraw) {
    this.canvas = canvas;
    this.labels = labels;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
    /** @type {View} */
    this.view = { left: 0, right: 1, top: 0, bottom: 1 };
    new ResizeObserver(redraw).observe(canvas);
  }

  get box() {
    const width = Math.max(this.canvas.clientWidth - margin.left - margin.right, 1);
    return {
      left: margin.left,
      top: margin.top,
      width,
      height: Math.max(this.canvas.clientHeight - margin.top - margin.bottom, 1),
    };
  }

  /** @param {Point} point */
  toPixel({ along, down }) {
    const { box, view } = this;
    return {
      x: box.left + (box.width * (along - view.left)) / (view.right - view.left),
      y: box.top + (box.height * (down - view.top)) / (view.bottom - view.top),
    };
  }

  /**
   * Where a pointer is, in pixels of the canvas and in the data's coordinates.
   * @param {MouseEvent} event
   */
  locate(event) {
    const { box, view } = this;
    const corner = this.canvas.getBoundingClientRect();
    const [x, y] = [event.clientX - corner.left, event.clientY - corner.top];
    const [across, downward] = [(x - box.left) / box.width, (y - box.top) / box.height];
    return {
      x,
      y,
      inside: across >= 0 && across <= 1 && downward >= 0 && downward <= 1,
      along: view.left + across * (view.right - view.left),
      down: view.top + downward * (view.bottom - view.top),
    };
  }

  /**
   * Layers over white, as a picture of the plot's size.
   * @param {Layer[]} layers
   */
  render(layers) {
    const { box, view } = this;
    const picture = new ImageData(box.width, box.height);
    const pixels = picture.data.fill(255);
    for (const { raster, opacity, colour } of layers) {
      const columns = Float64Array.from({ length: box.width }, (_, x) =>
        indexOf(raster.along, view.left + ((x + 0.5) / box.width) * (view.right - view.left)),
      );
      for (let y = 0; y < box.height; y++) {
        const down = view.top + ((y + 0.5) / box.height) * (view.bottom - view.top);
        const row = indexOf(raster.down, down);
        for (let x = 0; x < box.width; x++) {
          const tint = Number.isNaN(row + columns[x])
            ? null
            : colour(raster.between(row, columns[x]), down, columns[x]);
          for (let k = 0, at = 4 * (y * box.width + x); tint && k < 3; k++, at++)
            pixels[at] += opacity * (tint[k] - pixels[at]);
        }
      }
    }
    const sheet = new OffscreenCanvas(box.width, box.height);
    sheet.getContext('2d')?.putImageData(picture, 0, 0);
    return sheet;
  }

  /**
   * Starts the canvas afresh, with a picture and the axes. The title is also the canvas's name.
   * @param {string} title
   * @param {OffscreenCanvas | null} picture
   */
  paint(title, picture) {
    const { box, canvas, pen } = this;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    canvas.setAttribute('aria-label', title);
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (picture) pen.drawImage(picture, box.left, box.top);
    Object.assign(pen, { fillStyle: ink.text, strokeStyle: ink.text, textAlign: 'center', textBaseline: 'middle' });
    pen.strokeRect(box.left - 0.5, box.top - 0.5, box.width + 1, box.height + 1);
    pen.font = 'bold 13px sans-serif';
    pen.fillText(title, canvas.clientWidth / 2, 11, canvas.clientWidth);
    pen.font = '12px sans-serif';
    this.#letter();
  }

  #letter() {
    const { box, pen, view } = this;
    pen.fillText(this.labels.along, box.left + box.width / 2, box.top + box.height + 29, box.width + margin.right);
    for (const along of ticks(view.left, view.right, Math.max(box.width / 60, 2))) {
      const { x } = this.toPixel({ along, down: 0 });
      pen.fillRect(x - 0.5, box.top + box.height, 1, 4);
      pen.fillText(
        `${along}`,
        Math.min(x, this.canvas.clientWidth - pen.measureText(`${along}`).width / 2),
        box.top + box.height + 13,
      );
    }
    pen.textAlign = 'right';
    for (const down of ticks(view.top, view.bottom, Math.max(box.height / 45, 2))) {
      const { y } = this.toPixel({ along: 0, down });
      pen.fillRect(box.left - 4, y - 0.5, 4, 1);
      pen.fillText(`${down}`, box.left - 7, y);
    }
    pen.textAlign = 'left';
    pen.fillText(this.labels.down, 2, box.top - 13);
  }

  /**
   * @param {Point[]} points
   * @param {string} colour
   */
  trace(points, colour, dashed = false) {
    const { box, pen } = this;
    pen.save();
    pen.beginPath();
    pen.rect(box.left, box.top, box.width, box.height);
    pen.clip();
    Object.assign(pen, { strokeStyle: colour, lineWidth: 2 }).setLineDash(dashed ? [6, 4] : []);
    pen.beginPath();
    for (const { x, y } of points.map((point) => this.toPixel(point))) pen.lineTo(x, y);
    pen.stroke();
    pen.restore();
  }

  /**
   * @param {Point} point
   * @param {string} colour
   * @param {number} radius
   */
  dot(point, colour, radius, filled = true) {
    const { pen } = this;
    const { x, y } = this.toPixel(point);
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 2 }).beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    if (filled) pen.fill();
    else pen.stroke();
  }
}
