/**
 * @import { Editor } from './editor.js'
 * @import { Frame } from '../drawing/frame.js'
 */

import { data } from '../survey/data.js';
import { element, onKeys, onPress } from '../dom.js';

/** A pointer this near to a pick, in pixels, takes hold of it. */
const reach = 10;

/** A key changes a velocity by these shares, without and with Shift. */
const [fine, coarse] = [0.002, 0.02];

/**
 * @param {Editor} editor
 * @param {Frame} frame
 */
function bindPointer(editor, frame) {
  const { canvas } = frame;
  /** @type {{ x: number, y: number, moved: boolean } | null} */
  let grip = null;
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener('pointerdown', (event) => {
    const at = frame.locate(event);
    const distances = editor.picks.map((pick) => {
      const { x, y } = frame.toPixel({ along: pick.velocity, down: pick.time });
      return Math.hypot(x - at.x, y - at.y);
    });
    const least = Math.min(...distances);
    const deletes = event.button === 2 || event.shiftKey;
    if (least < reach) editor.chosen = distances.indexOf(least);
    if (least < reach && deletes) editor.remove();
    else if (deletes || event.button !== 0 || (least >= reach && !at.inside)) return;
    else if (least >= reach && !editor.add(at.down, at.along)) return;
    grip = deletes ? null : { x: at.x, y: at.y, moved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', (event) => {
    const at = frame.locate(event);
    // A click that only chooses a pick must not move it.
    if (grip && (grip.moved ||= Math.hypot(at.x - grip.x, at.y - grip.y) > 2)) editor.move(at.down, at.along);
  });
  for (const end of ['pointerup', 'pointercancel']) {
    canvas.addEventListener(end, () => {
      grip = null;
      editor.table.settle();
    });
  }
}

/**
 * @param {Editor} editor
 * @param {HTMLElement} canvas
 */
function bindKeys(editor, canvas) {
  /** @param {(shift: boolean) => void} change */
  const asOneEdit = (change) => (/** @type {boolean} */ shift) => {
    change(shift);
    editor.table.settle();
  };
  /** @param {number} side */
  const sideways = (side) =>
    asOneEdit((shift) => {
      const { time, velocity } = editor.picks[editor.chosen];
      editor.move(time, velocity * (1 + (shift ? coarse : fine)) ** side);
    });
  /** @param {number} side */
  const downward = (side) =>
    asOneEdit((shift) => {
      const { time, velocity } = editor.picks[editor.chosen];
      if (shift) editor.move(time + (side * data.period) / 4, velocity);
      else editor.chosen += side;
    });
  onKeys(canvas, {
    arrowleft: sideways(-1),
    arrowright: sideways(1),
    arrowup: downward(-1),
    arrowdown: downward(1),
    a: asOneEdit(() => editor.addBelow()),
    delete: asOneEdit(() => editor.remove()),
    backspace: asOneEdit(() => editor.remove()),
    n: () => editor.step(1),
    p: () => editor.step(-1),
  });
  element('editor', HTMLElement).addEventListener('keydown', (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || (key !== 'z' && key !== 'y')) return;
    event.preventDefault();
    if (key === 'y' || event.shiftKey) editor.table.redo();
    else editor.table.undo();
  });
}

/**
 * Lets the pointer, the keyboard and the buttons work the editor.
 * @param {Editor} editor
 * @param {Frame} frame That of the semblance.
 */
export function controlEditor(editor, frame) {
  const { table, place } = editor;
  bindPointer(editor, frame);
  bindKeys(editor, frame.canvas);
  const slider = element('place', HTMLInputElement);
  slider.max = `${data.places.length - 1}`;
  slider.addEventListener('input', () => place.choose(slider.valueAsNumber));
  onPress('previous', () => editor.step(-1));
  onPress('next', () => editor.step(1));
  onPress('undo', () => table.undo());
  onPress('redo', () => table.redo());
  onPress('reset', () => table.discard());
  onPress('save', () => {
    const href = URL.createObjectURL(new Blob([table.csv], { type: 'text/csv' }));
    Object.assign(document.createElement('a'), { href, download: 'edited-picks.csv' }).click();
  });
  addEventListener('beforeunload', (event) => !table.isKept && table.edits.length > 0 && event.preventDefault());
}
