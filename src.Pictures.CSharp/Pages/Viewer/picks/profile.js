/**
 * @import { Pick, Span } from '../survey/data.js'
 * @typedef {{ times: Span, interval: number[], rms: number[] }} Profile
 */

import { data } from '../survey/data.js';
import { layersOf } from './layers.js';
import { floorTime } from '../survey/sea.js';
import { clamp, coordinates, stepOf } from '../survey/span.js';

/**
 * The cubic through some values that does not overshoot them, as in `Hermite.fs`.
 * @param {number[]} knots
 * @param {number[]} values
 * @param {number} at
 */
function monotone(knots, values, at) {
  if (knots.length === 1) return values[0];
  /** @param {number} span */
  const within = (span) => clamp(span, 0, knots.length - 2);
  /** @param {number} k */
  const chord = (k) => (values[k + 1] - values[k]) / (knots[k + 1] - knots[k]);
  const k = within(knots.findLastIndex((knot) => knot <= at));
  const [first, second] = [k, k + 1].map((knot) => {
    const [before, after] = [chord(within(knot - 1)), chord(within(knot))];
    return before * after > 0 ? (2 * before * after) / (before + after) : 0;
  });
  const width = knots[k + 1] - knots[k];
  const f = clamp((at - knots[k]) / width, 0, 1);
  return (
    values[k] + f * f * (3 - 2 * f) * (values[k + 1] - values[k]) + width * f * (1 - f) * ((1 - f) * first - f * second)
  );
}

/**
 * The velocities that the job would make of a table at one place, as in `PickTable.fs`.
 * @param {Pick[]} table In the order of x and then of time.
 * @param {number} x
 * @param {Span} record
 * @returns {Profile}
 */
export function profileOf(table, x, record) {
  const all = [...new Set(table.map((pick) => pick.x))];
  const before = all.findLastIndex((place) => place <= x);
  const places = all.slice(Math.max(before - 1, 0), before + 3);
  const functions = places.map((place) => layersOf(table.filter((pick) => pick.x === place)));
  const times = { first: 0, last: record.last, count: Math.ceil((2 * record.last) / stepOf(record)) + 1 };
  const [floor, step] = [floorTime(x), stepOf(times)];
  const interval = coordinates(times).map((time) => {
    const logarithms = functions.map((own) => Math.log(own.at(time - floor)));
    const rock = Math.exp(monotone(places, logarithms, x));
    const dry = clamp((time - floor) / step + 0.5, 0, 1);
    return data.sea ? Math.sqrt(dry * rock ** 2 + (1 - dry) * data.sea.velocity ** 2) : rock;
  });
  let sum = 0;
  const rms = interval.map((velocity, k) =>
    k === 0 ? velocity : Math.sqrt((sum += (interval[k - 1] ** 2 + velocity ** 2) / 2) / k),
  );
  return { times, interval, rms };
}
