/**
 * @import { Gather } from './moveout.js'
 * @typedef {{ index: number, x: number, gather: Gather, spectrum: Raster, migrated: Raster | null }} Shown
 */

import { data } from './data.js';
import { semblance } from './moveout.js';
import { Raster } from './raster.js';

/** Neighbours within this share of the longest offset add to a place's semblance. */
const reach = 1 / 32;

/** @param {number} index */
async function load(index) {
  const { x, distances, migrated } = data.places[index];
  const near = data.places
    .slice(Math.max(index - 2, 0), index + 3)
    .filter((other) => Math.abs(other.x - x) <= reach * Math.max(...distances));
  const gathers = await Promise.all(
    near.map(async (own) => ({ distances: own.distances, traces: await Raster.unpack(own.traces) })),
  );
  const gather = gathers[near.indexOf(data.places[index])];
  return { index, x, gather, spectrum: semblance(gathers), migrated: migrated && (await Raster.unpack(migrated)) };
}

/**
 * The index of the place that is nearest to an x.
 * @param {number} x
 */
export function nearestPlace(x) {
  const distances = data.places.map((place) => Math.abs(place.x - x));
  return distances.indexOf(Math.min(...distances));
}

/** The one place on the line that the viewer and the editor both show. It tells of each change. */
export class Place extends EventTarget {
  /** @param {Shown} shown */
  constructor(shown) {
    super();
    this.shown = shown;
    /** The place that was last asked for, which may still be loading. */
    this.wanted = shown.index;
  }

  /** @param {number} x */
  static async near(x) {
    return new Place(await load(nearestPlace(x)));
  }

  /** @param {number} index */
  async choose(index) {
    this.wanted = index;
    await new Promise(requestAnimationFrame);
    const shown = this.wanted === index && (await load(index));
    if (!shown || this.wanted !== index) return;
    this.shown = shown;
    this.dispatchEvent(new Event('change'));
  }
}
