import { data } from './data.js';
import { clamp, stepOf } from './span.js';

/** The decimals that tell a fifth of the image's depth step. */
const decimals = clamp(Math.ceil(-Math.log10(stepOf(data.image.down) / 5)), 0, 6);

/**
 * Metres, with the digits that mean something in this survey.
 * @param {number} value
 */
export const length = (value) => value.toFixed(decimals);
