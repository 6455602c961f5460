/** @import { Palette } from './colours.js' */

/**
 * @param {string} style
 * @param {Partial<CSSStyleDeclaration>} look
 */
function mark(style, look) {
  const made = Object.assign(document.createElement('span'), { className: style });
  Object.assign(made.style, look);
  return made;
}

/**
 * An entry of a key. Text is only ever added as text.
 * @param {(string | Node)[]} parts
 */
function entry(...parts) {
  const made = document.createElement('span');
  made.append(...parts);
  return made;
}

/**
 * @param {string} name
 * @param {Palette} palette
 * @param {string} low
 * @param {string} high
 */
export function colourBar(name, palette, low, high) {
  const stops = Array.from({ length: 21 }, (_, k) => `rgb(${palette(k / 20).join()})`);
  return entry(
    `${name}: ${low} `,
    mark('bar', { background: `linear-gradient(to right, ${stops.join()})` }),
    ` ${high}`,
  );
}

/**
 * @param {string} name
 * @param {{ colour: number[], opacity: number }} tint
 */
export const swatch = (name, { colour, opacity }) =>
  entry(mark('swatch', { background: `rgba(${colour.join()},${opacity})` }), name);

/**
 * @param {string} name
 * @param {string} color
 */
export const line = (name, color, dashed = false) => entry(mark(dashed ? 'line dashed' : 'line', { color }), name);
