import { data } from './data.js';
import { linear } from './span.js';

/**
 * The depth of the sea floor; 0 on land.
 * @param {number} x
 */
export const floorDepth = (x) => (data.sea ? linear(data.sea.along, data.sea.depths, x) : 0);

/**
 * Whether a pick is one of the water or of its floor, which the job takes from the sea that it found.
 * @param {{ x: number, time: number }} pick
 */
export const isOfSea = ({ x, time }) => data.sea !== null && time - floorTime(x) < data.period / 2;

/**
 * Its two-way time.
 * @param {number} x
 */
export const floorTime = (x) => (data.sea ? (2 * floorDepth(x)) / data.sea.velocity : 0);
