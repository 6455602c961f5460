/** @import { Span } from './data.js' */

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {Span} span */
export const stepOf = (span) => (span.count > 1 ? (span.last - span.first) / (span.count - 1) : 1);

/** @param {Span} span */
export const coordinates = (span) => Array.from({ length: span.count }, (_, k) => span.first + k * stepOf(span));

/**
 * The fractional index of a coordinate, or NaN more than half a sample outside.
 * @param {Span} span
 * @param {number} value
 */
export function indexOf(span, value) {
  const index = (value - span.first) / stepOf(span);
  return index < -0.5 || index > span.count - 0.5 ? NaN : clamp(index, 0, span.count - 1);
}

/**
 * The line through values on a span, level beyond its ends.
 * @param {Span} span
 * @param {ArrayLike<number>} values
 * @param {number} at
 */
export function linear(span, values, at) {
  const index = indexOf(span, clamp(at, span.first, span.last));
  const before = Math.floor(index);
  return values[before] + (index - before) * (values[Math.ceil(index)] - values[before]);
}
