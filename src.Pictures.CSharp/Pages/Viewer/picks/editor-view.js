/**
 * @import { Pick } from '../survey/data.js'
 * @import { Editor } from './editor.js'
 * @import { Profile } from './profile.js'
 */

import { grey, ink } from '../drawing/colours.js';
import { data } from '../survey/data.js';
import { element, oncePerFrame } from '../dom.js';
import { Frame, wholeOf } from '../drawing/frame.js';
import { line } from '../drawing/key.js';
import { layersOf } from './layers.js';
import { corrected } from '../survey/moveout.js';
import { profileOf } from './profile.js';
import { isOfSea } from '../survey/sea.js';
import { linear } from '../survey/span.js';
import { curveOf, semblanceKey, SpectrumPanel } from '../drawing/spectrum-panel.js';
import { length } from '../survey/units.js';

/** The editor's three panels, its key and its line of status, which follow every edit. */
export class EditorView {
  /** @param {Editor} editor */
  constructor(editor) {
    const redraw = oncePerFrame(() => this.#draw());
    this.editor = editor;
    this.spectrum = new SpectrumPanel(element('spectrum', HTMLCanvasElement), redraw);
    this.gather = new Frame(element('corrected', HTMLCanvasElement), { along: '', down: 'Time (s)' }, redraw);
    this.interval = new Frame(
      element('interval', HTMLCanvasElement),
      { along: 'Velocity (m/s)', down: 'Time (s)' },
      redraw,
    );
    for (const source of [editor, editor.table, editor.place]) source.addEventListener('change', redraw);
  }

  #draw() {
    const { picks, chosen, profile, isPicked, place } = this.editor;
    const original = profileOf(data.picks, place.shown.x, place.shown.gather.traces.down);
    const { impossible } = layersOf(picks);
    this.spectrum.show(place.shown, profile);
    if (this.editor.table.edits.length > 0) this.spectrum.trace(curveOf(original, 'rms'), ink.original, true);
    picks.forEach((pick, index) => {
      const point = { along: pick.velocity, down: pick.time };
      const colour = impossible.includes(pick) ? ink.impossible : ink.picks;
      this.spectrum.dot(point, isOfSea(pick) ? ink.original : colour, 4.5, isPicked);
      if (index === chosen) this.spectrum.dot(point, ink.chosen, 8, false);
    });
    this.#drawGather(profile, picks[chosen]);
    this.#drawInterval(profile, original, impossible);
    this.#describe(profile, picks[chosen], impossible);
    this.#updateControls();
  }

  /**
   * @param {Profile} profile
   * @param {Pick} chosen
   */
  #drawGather(profile, chosen) {
    const { gather, index } = this.editor.place.shown;
    const raster = corrected(gather, profile);
    const clip = -data.places[index].traces.low;
    const frame = this.gather;
    frame.view = { ...wholeOf(raster), top: this.spectrum.view.top };
    frame.labels.along = `Trace; offsets ${length(gather.distances[0])} to ${length(Math.max(...gather.distances))} m`;
    frame.paint(
      'Gather after moveout',
      frame.render([{ raster, opacity: 1, colour: (value) => grey(0.5 + value / clip) }]),
    );
    frame.trace(
      [frame.view.left, frame.view.right].map((along) => ({ along, down: chosen.time })),
      ink.picks,
      true,
    );
  }

  /**
   * @param {Profile} profile
   * @param {Profile} original
   * @param {Pick[]} impossible
   */
  #drawInterval(profile, original, impossible) {
    const frame = this.interval;
    const all = [...profile.interval, ...original.interval];
    frame.view = { ...this.spectrum.view, left: 0.9 * Math.min(...all), right: 1.1 * Math.max(...all) };
    frame.paint('Interval velocity', null);
    frame.trace(curveOf(original, 'interval'), ink.original, true);
    frame.trace(curveOf(profile, 'interval'), ink.picks);
    for (const { time } of impossible)
      frame.dot({ along: linear(profile.times, profile.interval, time), down: time }, ink.impossible, 6);
  }

  /**
   * @param {Profile} profile
   * @param {Pick} chosen
   * @param {Pick[]} impossible
   */
  #describe(profile, { time, velocity }, impossible) {
    const { table, place } = this.editor;
    const interval = linear(profile.times, profile.interval, time);
    const count = table.edits.length;
    element('status', HTMLElement).textContent = [
      `Pick at ${time.toFixed(3)} s: RMS ${velocity.toFixed(0)} m/s, interval ${interval.toFixed(0)} m/s.`,
      impossible.length > 0 ? `No possible layer leads to the pick at ${impossible[0].time.toFixed(3)} s.` : '',
      isOfSea({ x: place.shown.x, time }) ? 'It is of the sea, which only --water changes.' : '',
      count === 0 ? 'No edits.' : `Edits at ${count} ${count === 1 ? 'place' : 'places'}.`,
      table.isKept ? '' : 'This browser will not keep them, so save them before you leave.',
    ].join(' ');
    element('editor-key', HTMLElement).replaceChildren(
      semblanceKey(place.shown),
      line('picks as they are now', ink.picks),
      line('as the job had them', ink.original, true),
      line('no possible layer', ink.impossible),
    );
  }

  #updateControls() {
    const { table, place } = this.editor;
    const picked = new Set(table.picks.map((pick) => pick.x));
    const slider = element('place', HTMLInputElement);
    slider.valueAsNumber = place.wanted;
    slider.setAttribute('aria-valuetext', `x = ${length(place.shown.x)} m`);
    element('functions', HTMLDataListElement).replaceChildren(
      ...data.places.flatMap(({ x }, index) => (picked.has(x) ? [new Option('', `${index}`)] : [])),
    );
    for (const [id, acts] of Object.entries({
      undo: table.canUndo,
      redo: table.canRedo,
      reset: table.edits.length > 0,
    })) {
      const button = element(id, HTMLButtonElement);
      // A disabled button would take the keyboard's place with it.
      if (!acts && button === document.activeElement) this.spectrum.canvas.focus({ preventScroll: true });
      button.disabled = !acts;
    }
  }
}
