/**
 * @import { Profile } from '../picks/profile.js'
 * @typedef {{ distances: number[], traces: Raster }} Gather
 */

import { data } from './data.js';
import { Raster } from './raster.js';
import { coordinates, linear, stepOf } from './span.js';

/** The velocities of a spectrum. */
const speeds = { first: data.slowest, last: data.fastest, count: 120 };

/** Semblance is damped by this share of its mean denominator, since the few traces that a mute leaves agree at any velocity. */
const damping = 0.05;

/**
 * Reads one trace of a gather along hyperbolas, by cubics. It gives 0 where the wavelet is too stretched.
 * @param {Gather} gather
 * @param {number} index
 * @returns {(time: number, velocity: number) => number}
 */
function flattened({ distances, traces }, index) {
  const [trace, distance, step] = [traces.column(index), distances[index], stepOf(traces.down)];
  return (time, velocity) => {
    const arrival = Math.sqrt(time * time + (distance * distance) / (velocity * velocity));
    const at = (arrival - traces.down.first) / step;
    const k = Math.floor(at);
    if (arrival > data.stretch * time || k < 1 || k > trace.length - 3) return 0;
    const f = at - k;
    const bend =
      (trace[k - 1] - 2 * trace[k] + trace[k + 1]) * (2 - f) + (trace[k] - 2 * trace[k + 1] + trace[k + 2]) * (1 + f);
    return trace[k] + f * (trace[k + 1] - trace[k]) - (f * (1 - f) * bend) / 6;
  };
}

/**
 * A gather after normal moveout, on its traces' numbers.
 * @param {Gather} gather
 * @param {Profile} profile
 */
export function corrected(gather, profile) {
  const { down, along, values } = gather.traces;
  const result = new Raster(down, along, new Float32Array(values.length));
  const times = coordinates(down);
  const velocities = times.map((time) => linear(profile.times, profile.rms, time));
  for (let index = 0; index < along.count; index++) {
    const read = flattened(gather, index);
    result.column(index).set(times.map((time, k) => read(time, velocities[k])));
  }
  return result;
}

/**
 * The mean correlation of different traces over a period, by time and velocity. Unlike plain semblance it is 0 for noise.
 * @param {Gather[]} gathers Neighbours, which are measured together.
 */
export function semblance(gathers) {
  const { down } = gathers[0].traces;
  const [times, radius] = [coordinates(down), Math.round(data.period / 2 / stepOf(down))];
  const [shared, possible] = [0, 1].map(() => new Float32Array(down.count * speeds.count));
  for (const gather of gathers) {
    const readers = gather.distances.map((_, index) => flattened(gather, index));
    coordinates(speeds).forEach((velocity, column) => {
      times.forEach((time, row) => {
        let [sum, squares, live] = [0, 0, 0];
        for (const read of readers) {
          const value = read(time, velocity);
          sum += value;
          squares += value * value;
          live += value === 0 ? 0 : 1;
        }
        for (let k = Math.max(row - radius, 0); k <= Math.min(row + radius, down.count - 1); k++) {
          shared[column * down.count + k] += sum * sum - squares;
          possible[column * down.count + k] += Math.max(live - 1, 0) * squares;
        }
      });
    });
  }
  const floor = (damping * possible.reduce((a, b) => a + b)) / possible.length || 1;
  return new Raster(
    down,
    speeds,
    shared.map((value, k) => Math.max(value / (possible[k] + floor), 0)),
  );
}
