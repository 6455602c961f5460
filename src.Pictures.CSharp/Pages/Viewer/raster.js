/* exported Raster, Frame, turbo, grey */

/** A grid of the report's data, with axes `down` and `along`. */
class Raster {
  constructor(stored) {
    Object.assign(this, stored);
    const raw = Uint8Array.from(atob(stored.data), (letter) => letter.charCodeAt(0));
    this.levels = stored.bytes === 2 ? new Uint16Array(raw.buffer) : raw;
    this.step = (stored.high - stored.low) / (256 ** stored.bytes - 1);
  }

  /** The fractional index of a coordinate, or NaN more than half a sample outside the axis. */
  static place(axis, value) {
    if (axis.count === 1) return 0;
    const index = ((value - axis.first) / (axis.last - axis.first)) * (axis.count - 1);
    return index < -0.5 || index > axis.count - 0.5 ? NaN : Math.min(Math.max(index, 0), axis.count - 1);
  }

  /** Linear interpolation between samples, by fractional indices. */
  between(row, column) {
    const rows = this.down.count;
    const top = Math.floor(row);
    const left = Math.floor(column);
    const first = left * rows + top;
    const below = row > top ? 1 : 0;
    const beside = column > left ? rows : 0;
    const near = this.levels[first] + (row - top) * (this.levels[first + below] - this.levels[first]);
    const far = this.levels[first + beside] + (row - top) * (this.levels[first + beside + below] - this.levels[first + beside]);
    return this.low + this.step * (near + (column - left) * (far - near));
  }

  at(down, along) {
    return this.between(Raster.place(this.down, down), Raster.place(this.along, along));
  }
}

/** Black for 1 and white for -1. */
function grey(value) {
  const level = 127.5 * (1 - value);
  return [level, level, level];
}

/** From blue for 0 through green to red for 1. */
function turbo(share) {
  const bump = (centre) => 255 * Math.min(Math.max(1.5 - 4 * Math.abs(0.1 + 0.8 * share - centre), 0), 1);
  return [bump(0.75), bump(0.5), bump(0.25)];
}

/** A canvas with labelled axes, of which the vertical one runs downward. */
class Frame {
  constructor(canvas, labels) {
    this.canvas = canvas;
    this.labels = labels;
    this.pen = canvas.getContext('2d');
    this.box = { left: 64, top: 28, width: canvas.width - 76, height: canvas.height - 72 };
  }

  fit(raster) {
    const { along, down } = raster;
    this.view = { left: along.first, right: Math.max(along.last, along.first + 1e-6), top: down.first, bottom: down.last };
  }

  toPixel(along, down) {
    const { box, view } = this;
    return {
      x: box.left + (box.width * (along - view.left)) / (view.right - view.left),
      y: box.top + (box.height * (down - view.top)) / (view.bottom - view.top),
    };
  }

  fromPixel(x, y) {
    const { box, view } = this;
    const inside = x >= box.left && x <= box.left + box.width && y >= box.top && y <= box.top + box.height;
    const along = view.left + ((view.right - view.left) * (x - box.left)) / box.width;
    return { x, y, inside, along, down: view.top + ((view.bottom - view.top) * (y - box.top)) / box.height };
  }

  /** Where a pointer is, in pixels of the canvas and in the data's coordinates. */
  locate(event) {
    const shown = this.canvas.getBoundingClientRect();
    const scale = this.canvas.width / shown.width;
    return this.fromPixel((event.clientX - shown.left) * scale, (event.clientY - shown.top) * scale);
  }

  /** Paints layers over white. Each has a raster, an opacity, and a colour for a value and its vertical coordinate. */
  paint(title, layers) {
    const { box, pen } = this;
    const picture = pen.createImageData(box.width, box.height);
    picture.data.fill(255);
    for (const { raster, opacity, colour } of layers) {
      const columns = Array.from({ length: box.width }, (_, x) => Raster.place(raster.along, this.fromPixel(box.left + x, 0).along));
      for (let y = 0; y < box.height; y++) {
        const { down } = this.fromPixel(0, box.top + y);
        const row = Raster.place(raster.down, down);
        for (let x = 0; x < box.width; x++) {
          if (Number.isNaN(row + columns[x])) continue;
          const tint = colour(raster.between(row, columns[x]), down);
          for (let k = 0, at = 4 * (y * box.width + x); k < 3; k++, at++) {
            picture.data[at] += opacity * (tint[k] - picture.data[at]);
          }
        }
      }
    }
    pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    pen.putImageData(picture, box.left, box.top);
    this.label(title);
  }

  label(title) {
    const { box, pen, view } = this;
    const ticks = (first, last) => {
      const decade = 10 ** Math.floor(Math.log10((last - first) / 6));
      const step = decade * [1, 2, 5, 10].find((factor) => (last - first) / (factor * decade) <= 8);
      const start = Math.ceil(first / step);
      return Array.from({ length: Math.floor(last / step) - start + 1 }, (_, k) => Number(((start + k) * step).toPrecision(10)));
    };
    Object.assign(pen, { font: '14px sans-serif', fillStyle: '#1c2630', textAlign: 'center', textBaseline: 'middle' });
    pen.fillText(title, box.left + box.width / 2, 14);
    pen.fillText(this.labels.along, box.left + box.width / 2, box.top + box.height + 33);
    for (const tick of ticks(view.left, view.right)) pen.fillText(tick, this.toPixel(tick, 0).x, box.top + box.height + 13);
    pen.textAlign = 'right';
    for (const tick of ticks(view.top, view.bottom)) pen.fillText(tick, box.left - 6, this.toPixel(0, tick).y);
    pen.textAlign = 'left';
    pen.fillText(this.labels.down, 0, 12);
  }

  /** Joins points, given as [along, down], and puts a dot of this radius on each. */
  trace(points, colour, radius = 0) {
    const { box, pen } = this;
    const pixels = points.map(([along, down]) => this.toPixel(along, down));
    pen.save();
    pen.beginPath();
    pen.rect(box.left - radius, box.top - radius, box.width + 2 * radius, box.height + 2 * radius);
    pen.clip();
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 2 });
    pen.beginPath();
    for (const { x, y } of pixels) pen.lineTo(x, y);
    pen.stroke();
    for (const { x, y } of pixels) {
      pen.beginPath();
      pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fill();
    }
    pen.restore();
  }
}
