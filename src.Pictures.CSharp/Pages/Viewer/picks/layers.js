/** @import { Pick } from '../survey/data.js' */

import { data } from '../survey/data.js';
import { floorTime } from '../survey/sea.js';
import { clamp } from '../survey/span.js';

/** No layer is slower than this share of the RMS velocity. */
const slowest = 0.4;

/** The most by which the squared velocity at a pick exceeds the mean of a layer beside it. */
const steepest = 2;

/**
 * The interval velocity of the rock through one function of picks, exactly as `VelocityFunction.fs` makes it for the job.
 * @param {Pick[]} picks In the order of their times.
 */
export function layersOf(picks) {
  const floor = floorTime(picks[0].x);
  const inRock = picks.filter((pick) => pick.time - floor >= data.period / 2);
  const top = picks.findLast((pick) => !inRock.includes(pick));
  const times = [0, ...inRock.map((pick) => pick.time - floor)];
  /** @type {Pick[]} */
  const impossible = [];
  let integral = floor * (data.sea?.velocity ?? 0) ** 2;
  const means = inRock.map((pick, k) => {
    const thickness = times[k + 1] - times[k];
    const asked = (pick.time * pick.velocity ** 2 - integral) / thickness;
    const mean = clamp(asked, Math.max(data.possible.low, slowest * pick.velocity) ** 2, data.possible.high ** 2);
    if (mean !== asked) impossible.push(pick);
    integral += mean * thickness;
    return mean;
  });
  const slopes = times.map((time, k) => {
    if (k === 0) return top && !data.sea ? Math.min(top.velocity ** 2, steepest * means[0]) : means[0];
    if (k === means.length) return means[k - 1];
    const share = (time - times[k - 1]) / (times[k + 1] - times[k - 1]);
    return Math.min(means[k - 1] * (means[k] / means[k - 1]) ** share, steepest * Math.min(means[k - 1], means[k]));
  });

  /** @param {number} time Below the top of the rock. */
  function at(time) {
    if (means.length === 0) return picks[picks.length - 1].velocity;
    const k = clamp(
      times.findLastIndex((knot) => knot <= time),
      0,
      means.length - 1,
    );
    const f = clamp((time - times[k]) / (times[k + 1] - times[k]), 0, 1);
    const square = 6 * f * (1 - f) * means[k] + (1 - f) * (1 - 3 * f) * slopes[k] + f * (3 * f - 2) * slopes[k + 1];
    return clamp(Math.sqrt(square), data.possible.low, data.possible.high);
  }

  return { at, impossible };
}
