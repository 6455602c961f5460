/**
 * The colour of a share from 0 to 1, as red, green and blue up to 255.
 * @typedef {(share: number) => number[]} Palette
 */

import { clamp } from '../survey/span.js';

/**
 * @param {number[][]} stops Evenly spaced colours.
 * @returns {Palette}
 */
function through(stops) {
  const table = Array.from({ length: 256 }, (_, k) => {
    const index = (k / 255) * (stops.length - 1);
    const [from, to] = [stops[Math.floor(index)], stops[Math.ceil(index)]];
    return from.map((part, channel) => part + (index % 1) * (to[channel] - part));
  });
  return (share) => table[Math.round(255 * clamp(share, 0, 1))];
}

/** For amplitudes: black is positive. */
export const grey = through([
  [255, 255, 255],
  [0, 0, 0],
]);

/** For velocities and errors. */
export const spectral = through([
  [50, 50, 170],
  [40, 160, 240],
  [50, 230, 150],
  [210, 230, 50],
  [250, 140, 30],
  [160, 20, 10],
]);

/** For semblance and trust: the more, the brighter. */
export const glow = through([
  [55, 10, 85],
  [55, 85, 140],
  [35, 150, 140],
  [110, 205, 90],
  [250, 230, 40],
]);

/** What is not trusted, as in `TrustPictures.cs`. */
export const veil = { colour: [255, 110, 60], opacity: 0.31 };

/** The colours of lines, which the keys explain. */
export const ink = {
  text: '#1c2630',
  place: '#0b76e0',
  trusted: '#8b0000',
  well: '#00a050',
  picks: '#ff3d9a',
  chosen: '#ffffff',
  original: '#9aa5b1',
  impossible: '#e00000',
};
