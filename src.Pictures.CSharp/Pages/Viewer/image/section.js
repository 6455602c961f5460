/**
 * @import { Palette } from '../drawing/colours.js'
 * @import { Layer, Point, View } from '../drawing/frame.js'
 * @import { Place } from '../survey/place.js'
 * @import { Grids } from './readout.js'
 */

import { glow, grey, ink, spectral, veil } from '../drawing/colours.js';
import { data } from '../survey/data.js';
import { element, oncePerFrame } from '../dom.js';
import { Frame, wholeOf } from '../drawing/frame.js';
import { colourBar, line, swatch } from '../drawing/key.js';
import { describe } from './readout.js';
import { floorDepth } from '../survey/sea.js';
import { coordinates } from '../survey/span.js';
import { semblanceKey } from '../drawing/spectrum-panel.js';

/** @param {string} id */
const input = (id) => element(id, HTMLInputElement);

/**
 * Amplitudes at the clip and the gain of the controls.
 * @param {Layer['raster']} raster
 * @param {number} limit The largest that the page holds, which is twice the usual clip.
 * @returns {Layer}
 */
export function amplitudes(raster, limit) {
  const [clip, power] = [limit * 2 ** input('clip').valueAsNumber, input('gain').valueAsNumber];
  /** @param {number} depth */
  const gain = (depth) => (power === 0 ? 1 : Math.abs((2 * depth) / (raster.down.last || 1)) ** power);
  return { raster, opacity: 1, colour: (value, depth) => grey(0.5 + (gain(depth) * value) / clip) };
}

/** The depth image with its overlays, its key and its readout. It tells when its view or its look changes. */
export class Section extends EventTarget {
  /** @type {OffscreenCanvas | null} */
  #picture = null;
  /** @type {Point | null} */
  #cursor = null;
  #redraw = oncePerFrame(() => this.#draw());

  /**
   * @param {Grids} grids
   * @param {Place} place
   */
  constructor(grids, place) {
    super();
    this.grids = grids;
    this.place = place;
    this.whole = wholeOf(grids.image);
    this.frame = new Frame(element('section', HTMLCanvasElement), { along: 'Distance (m)', down: 'Depth (m)' }, () =>
      this.refresh(),
    );
    this.frame.view = this.whole;
    /** @type {Record<string, { name: string, raster: Layer['raster'], palette: Palette, low: number, high: number } | undefined>} */
    this.overlays = {
      velocity: { name: 'Velocity (m/s)', raster: grids.velocity, palette: spectral, ...grids.velocity.range() },
      uncertainty: {
        name: 'Deviation of depth (m)',
        raster: grids.uncertainty,
        palette: spectral,
        low: 0,
        high: data.largestDeviation,
      },
      trust: { name: 'Trust', raster: grids.trust, palette: glow, low: 0, high: 1 },
    };
    input('before').disabled = !data.startImage;
    element('viewer', HTMLElement).addEventListener('input', () => this.refresh());
    place.addEventListener('change', this.#redraw);
  }

  /** @param {View} view */
  look(view) {
    this.frame.view = view;
    this.refresh();
  }

  /**
   * Reads out a point. The keyboard has no pointer of its own, so its point is marked.
   * @param {Point} point
   * @param {boolean} marked
   */
  point(point, marked) {
    if (marked || this.#cursor) this.#redraw();
    this.#cursor = marked ? point : null;
    element('readout', HTMLElement).textContent = describe(this.grids, point);
  }

  refresh() {
    this.#picture = null;
    this.#redraw();
    this.dispatchEvent(new Event('change'));
  }

  get #overlay() {
    return this.overlays[element('overlay', HTMLSelectElement).value];
  }

  #layers() {
    const { grids } = this;
    const layers = [
      input('before').checked && data.startImage
        ? amplitudes(grids.startImage, -data.startImage.low)
        : amplitudes(grids.image, -data.image.low),
    ];
    if (this.#overlay) {
      const { raster, palette, low, high } = this.#overlay;
      layers.push({
        raster,
        opacity: input('opacity').valueAsNumber,
        colour: (value) => palette((value - low) / (high - low || 1)),
      });
    } else if (input('veil').checked) {
      const floors = coordinates(grids.trust.along).map(floorDepth);
      layers.push({
        raster: grids.trust,
        opacity: veil.opacity,
        colour: (value, depth, column) =>
          value > data.enough || depth < floors[Math.round(column)] ? null : veil.colour,
      });
    }
    return layers;
  }

  #draw() {
    const { frame } = this;
    const { left, right, top, bottom } = frame.view;
    this.#picture ??= frame.render(this.#layers());
    frame.paint(input('before').checked ? 'Image in the starting model' : 'Final image', this.#picture);
    const upright = [top, bottom].map((down) => ({ along: this.place.shown.x, down }));
    for (const down of data.trustedDepths) {
      const level = [left, right].map((along) => ({ along, down }));
      frame.trace(level, ink.trusted, true);
    }
    frame.trace(upright, ink.place);
    for (const well of data.wells) {
      const path = well.path.map(([along, down]) => ({ along, down }));
      frame.trace(path, ink.well);
    }
    if (this.#cursor) frame.dot(this.#cursor, ink.picks, 6, false);
    this.#writeKey();
  }

  #writeKey() {
    const overlay = this.#overlay;
    /** @param {number} value */
    const rounded = (value) => `${Number(value.toPrecision(3))}`;
    // A tint under an overlay would falsify its colours.
    input('veil').disabled = Boolean(overlay);
    input('opacity').disabled = !overlay;
    element('viewer-key', HTMLElement).replaceChildren(
      colourBar('Amplitude', grey, '−', '+'),
      ...(overlay ? [colourBar(overlay.name, overlay.palette, rounded(overlay.low), rounded(overlay.high))] : []),
      ...(!overlay && input('veil').checked ? [swatch('not trusted', veil)] : []),
      ...(data.trustedDepths.length > 0 ? [line('limit of the trusted depths', ink.trusted, true)] : []),
      line('chosen place', ink.place),
      ...(data.wells.length > 0
        ? [line(data.wells.length === 1 ? `well ${data.wells[0].name}` : 'wells', ink.well)]
        : []),
      semblanceKey(this.place.shown),
      line('picks', ink.picks),
    );
  }
}
