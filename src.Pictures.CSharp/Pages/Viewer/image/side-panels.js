/**
 * @import { Editor } from '../picks/editor.js'
 * @import { Section } from './section.js'
 */

import { data } from '../survey/data.js';
import { element, oncePerFrame } from '../dom.js';
import { Frame, wholeOf } from '../drawing/frame.js';
import { amplitudes } from './section.js';
import { SpectrumPanel } from '../drawing/spectrum-panel.js';
import { length } from '../survey/units.js';

/**
 * Shows the image gather and the semblance of the chosen place beside the image. The gather follows its depths and its clip.
 * @param {Section} section
 * @param {Editor} editor
 */
export function showBeside(section, editor) {
  const redraw = oncePerFrame(draw);
  const gather = new Frame(element('migrated', HTMLCanvasElement), { along: 'Offset (m)', down: 'Depth (m)' }, redraw);
  const spectrum = new SpectrumPanel(element('semblance', HTMLCanvasElement), redraw);
  function draw() {
    const { shown } = section.place;
    const { top, bottom } = section.frame.view;
    const packed = data.places[shown.index].migrated;
    if (shown.migrated && packed) {
      gather.view = { ...wholeOf(shown.migrated), top, bottom };
      gather.paint(`Gather at x = ${length(shown.x)} m`, gather.render([amplitudes(shown.migrated, -packed.low)]));
    } else {
      gather.paint('Outside the image', null);
    }
    spectrum.show(shown, editor.profile);
  }
  for (const source of [section, section.place, editor.table]) source.addEventListener('change', redraw);
}
