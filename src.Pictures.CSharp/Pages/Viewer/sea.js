import { data } from './data.js';
import { linear } from './span.js';

/**
 * The depth of the sea floor; 0 on land.
 * @param {number} x
 */
export const floorDepth = (x) => (data.sea ? linear(data.sea.along, data.sea.depths, x) : 0);

/**
 * Its two-way time.
 * @param {number} x
 */
export const floorTime = (x) => (data.sea ? (2 * floorDepth(x)) / data.sea.velocity : 0);
