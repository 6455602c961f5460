/**
 * @import { Pick } from '../survey/data.js'
 * @import { Place } from '../survey/place.js'
 * @import { Table } from './table.js'
 */

import { data } from '../survey/data.js';
import { profileOf } from './profile.js';
import { floorTime, isOfSea } from '../survey/sea.js';
import { clamp, linear } from '../survey/span.js';

/**
 * A number without the digits that a pointer cannot mean.
 * @param {number} value
 */
const tidy = (value) => Number(value.toPrecision(5));

/** What can be done to the picks of the place that is shown. It tells when another pick is chosen. */
export class Editor extends EventTarget {
  #chosen = 0;

  /**
   * @param {Table} table
   * @param {Place} place
   */
  constructor(table, place) {
    super();
    this.table = table;
    this.place = place;
    this.#chosen = this.picks.findIndex((pick) => !isOfSea(pick));
  }

  get #record() {
    return this.place.shown.gather.traces.down;
  }

  get profile() {
    return profileOf(this.table.picks, this.place.shown.x, this.#record);
  }

  /** Whether the place has picks of its own. */
  get isPicked() {
    return this.table.picks.some((pick) => pick.x === this.place.shown.x);
  }

  /** The place's picks, or else its velocity at the times below the floor of the nearest function's. */
  get picks() {
    const [{ x }, all] = [this.place.shown, this.table.picks];
    const nearest = all.reduce((a, b) => (Math.abs(b.x - x) < Math.abs(a.x - x) ? b : a)).x;
    const own = all.filter((pick) => pick.x === nearest);
    if (nearest === x) return own;
    const { times, rms } = this.profile;
    const moved = own.map(({ time }) =>
      time > 0 ? tidy(clamp(time + floorTime(x) - floorTime(nearest), 0, times.last)) : 0,
    );
    return [...new Set(moved)].map((time) => ({ x, time, velocity: tidy(linear(times, rms, time)) }));
  }

  /** The index of the pick that keys and drags act on. */
  get chosen() {
    return clamp(this.#chosen, 0, this.picks.length - 1);
  }

  set chosen(index) {
    this.#chosen = index;
    this.dispatchEvent(new Event('change'));
  }

  /**
   * Moves the chosen pick, but not past its neighbours, nor in or into the sea.
   * @param {number} time
   * @param {number} velocity
   */
  move(time, velocity) {
    const { picks, chosen } = this;
    const [before, after, gap] = [
      picks[chosen - 1]?.time ?? -Infinity,
      picks[chosen + 1]?.time ?? Infinity,
      data.period / 10,
    ];
    const moved = this.#pickAt(clamp(time, before + gap, after - gap), velocity);
    const own =
      time !== picks[chosen].time && moved.time > before && moved.time < after ? moved.time : picks[chosen].time;
    if (isOfSea(picks[chosen]) || isOfSea({ x: moved.x, time: own })) return;
    this.table.replace(moved.x, picks.with(chosen, { ...moved, time: own }));
  }

  /**
   * Adds a pick, in place of any within half a period, and chooses it. It says whether it could, which it cannot in the sea.
   * @param {number} time
   * @param {number} velocity
   */
  add(time, velocity) {
    const added = this.#pickAt(time, velocity);
    if (isOfSea(added)) return false;
    const picks = [...this.picks.filter((pick) => Math.abs(pick.time - added.time) > data.period / 2), added].sort(
      (a, b) => a.time - b.time,
    );
    this.#chosen = picks.indexOf(added);
    this.table.replace(added.x, picks);
    return true;
  }

  /** Adds a pick on the curve, halfway from the chosen one to the next. */
  addBelow() {
    const { picks, chosen, profile } = this;
    const time = (picks[chosen].time + (picks[chosen + 1]?.time ?? this.#record.last)) / 2;
    this.add(time, linear(profile.times, profile.rms, time));
  }

  remove() {
    if (isOfSea(this.picks[this.chosen])) return;
    this.table.replace(this.place.shown.x, this.picks.toSpliced(this.chosen, 1));
  }

  /**
   * Goes to the next place with picks, in a direction.
   * @param {1 | -1} side
   */
  step(side) {
    const { picks } = this.table;
    const beyond = data.places.flatMap(({ x }, index) =>
      side * (index - this.place.wanted) > 0 && picks.some((pick) => pick.x === x) ? [index] : [],
    );
    if (beyond.length > 0) this.place.choose(side > 0 ? beyond[0] : beyond[beyond.length - 1]);
  }

  /**
   * @param {number} time
   * @param {number} velocity
   * @returns {Pick}
   */
  #pickAt(time, velocity) {
    const [slowest, fastest] = [Math.max(data.slowest, data.possible.low), Math.min(data.fastest, data.possible.high)];
    return {
      x: this.place.shown.x,
      time: tidy(clamp(time, 0, this.#record.last)),
      velocity: tidy(clamp(velocity, slowest, fastest)),
    };
  }
}
