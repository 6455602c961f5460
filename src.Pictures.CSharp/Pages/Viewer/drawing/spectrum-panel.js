/**
 * @import { Shown } from '../survey/place.js'
 * @import { Profile } from '../picks/profile.js'
 * @import { Raster } from '../survey/raster.js'
 */

import { glow, ink } from './colours.js';
import { Frame, wholeOf } from './frame.js';
import { colourBar } from './key.js';
import { coordinates } from '../survey/span.js';
import { length } from '../survey/units.js';

/**
 * One of a profile's velocities, as points to join.
 * @param {Profile} profile
 * @param {'rms' | 'interval'} kind
 */
export const curveOf = (profile, kind) =>
  coordinates(profile.times).map((down, k) => ({ along: profile[kind][k], down }));

/**
 * The value at the top of a spectrum's colours.
 * @param {Raster} spectrum
 */
const brightest = (spectrum) => spectrum.range().high || 1;

/** @param {Shown} shown */
export const semblanceKey = ({ spectrum }) => colourBar('Semblance', glow, '0', brightest(spectrum).toFixed(2));

/** The semblance of a place, with the RMS velocity of the picks. */
export class SpectrumPanel extends Frame {
  /** @type {{ spectrum: Raster, picture: OffscreenCanvas } | null} */
  #last = null;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} redraw
   */
  constructor(canvas, redraw) {
    super(canvas, { along: 'RMS velocity (m/s)', down: 'Time (s)' }, redraw);
  }

  /**
   * @param {Shown} shown
   * @param {Profile} profile
   */
  show({ x, spectrum }, profile) {
    const whole = wholeOf(spectrum);
    this.view = { ...whole, top: Math.min(whole.top, 0) };
    const { width, height } = this.box;
    if (
      this.#last?.spectrum !== spectrum ||
      this.#last.picture.width !== width ||
      this.#last.picture.height !== height
    ) {
      const top = brightest(spectrum);
      this.#last = {
        spectrum,
        picture: this.render([{ raster: spectrum, opacity: 1, colour: (value) => glow(value / top) }]),
      };
    }
    this.paint(`Semblance at x = ${length(x)} m`, this.#last.picture);
    this.trace(curveOf(profile, 'rms'), ink.picks);
  }
}
