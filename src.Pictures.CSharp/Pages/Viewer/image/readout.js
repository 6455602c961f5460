/**
 * @import { Point } from '../drawing/frame.js'
 * @import { Raster } from '../survey/raster.js'
 * @typedef {Record<'image' | 'startImage' | 'velocity' | 'uncertainty' | 'trust', Raster>} Grids
 */

import { data } from '../survey/data.js';
import { floorDepth } from '../survey/sea.js';
import { linear, stepOf } from '../survey/span.js';
import { length } from '../survey/units.js';

/** The samples within so many steps of the sea floor mix water and rock. */
const mixed = 1.5;

/**
 * What the results hold at a point, in words; nothing outside them.
 * @param {Grids} grids
 * @param {Point} point
 */
export function describe({ velocity, uncertainty, trust }, { along, down }) {
  if (Number.isNaN(velocity.at(down, along))) return '';
  const place = `x ${length(along)} m${data.cdps ? `, CDP ${Math.round(linear(data.cdps.along, data.cdps.numbers, along))}` : ''}`;
  const floor = floorDepth(along);
  if (data.sea && down < floor)
    return `${place}, depth ${length(down)} m, velocity ${data.sea.velocity.toFixed(0)} m/s, in the water`;
  const inRock = data.sea ? Math.min(Math.max(down, floor + mixed * stepOf(velocity.down)), velocity.down.last) : down;
  const depth = `depth ${length(down)} ± ${length(uncertainty.at(down, along))} m`;
  return `${place}, ${depth}, velocity ${velocity.at(inRock, along).toFixed(0)} m/s, trust ${(100 * trust.at(down, along)).toFixed(0)}%`;
}
