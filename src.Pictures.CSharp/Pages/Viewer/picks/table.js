/**
 * @import { Pick } from '../survey/data.js'
 * @typedef {{ x: number, picks: Pick[] }[]} Edits The functions that differ from the job's.
 */

import { data } from '../survey/data.js';

/** So many edits can be undone. */
const remembered = 200;

/** A name for the job's own table, under which the browser keeps the edits of this report and of no other. */
function storageKey() {
  let hash = 0;
  for (const letter of JSON.stringify([location.pathname, data.name, data.picks]))
    hash = (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0;
  return `seismic-picks-${hash}`;
}

/** The picks of the whole line, with the history of their edits. It tells of each change. */
export class Table extends EventTarget {
  #key = storageKey();
  /** @type {Edits[]} */
  #history = [[]];
  #now = 0;
  /** Whether the next change belongs to the same gesture as the last. */
  #continues = false;
  /** False if the browser would lose the edits with the page. */
  isKept = true;

  constructor() {
    super();
    this.#restore();
    addEventListener('storage', (event) => event.key === this.#key && this.#restore());
  }

  get edits() {
    return this.#history[this.#now];
  }

  /** All picks, in the order of x and then of time. */
  get picks() {
    const untouched = data.picks.filter((pick) => this.edits.every((edit) => edit.x !== pick.x));
    return [...untouched, ...this.edits.flatMap((edit) => edit.picks)].sort((a, b) => a.x - b.x || a.time - b.time);
  }

  get canUndo() {
    return this.#now > 0;
  }

  get canRedo() {
    return this.#now < this.#history.length - 1;
  }

  /** The table that `run --velocity` takes. */
  get csv() {
    return `x,time,vrms\n${this.picks.map(({ x, time, velocity }) => `${x},${time},${velocity}\n`).join('')}`;
  }

  /**
   * Gives a place other picks, unless that would leave the line with none. Changes until `settle` are undone as one.
   * @param {number} x
   * @param {Pick[]} picks
   */
  replace(x, picks) {
    if (picks.length === 0 && this.picks.every((pick) => pick.x === x)) return;
    this.#record([...this.edits.filter((edit) => edit.x !== x), { x, picks }]);
  }

  /** Ends a gesture, and stores the history. */
  settle() {
    this.#continues = false;
    try {
      localStorage.setItem(this.#key, JSON.stringify({ history: this.#history, now: this.#now }));
      this.isKept = true;
    } catch {
      this.isKept = false;
    }
    this.dispatchEvent(new Event('change'));
  }

  discard() {
    this.#record([]);
    this.settle();
  }

  undo() {
    this.#now -= this.canUndo ? 1 : 0;
    this.settle();
  }

  redo() {
    this.#now += this.canRedo ? 1 : 0;
    this.settle();
  }

  /** @param {Edits} edits */
  #record(edits) {
    this.#history = [...this.#history.slice(0, this.#now + (this.#continues ? 0 : 1)), edits].slice(-remembered - 1);
    this.#now = this.#history.length - 1;
    this.#continues = true;
    this.dispatchEvent(new Event('change'));
  }

  #restore() {
    try {
      const stored = JSON.parse(localStorage.getItem(this.#key) ?? 'null');
      if (Array.isArray(stored?.history?.[stored.now])) [this.#history, this.#now] = [stored.history, stored.now];
    } catch {
      this.isKept = false;
    }
    this.dispatchEvent(new Event('change'));
  }
}
