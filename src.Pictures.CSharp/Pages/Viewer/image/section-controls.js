/**
 * @import { Point } from '../drawing/frame.js'
 * @import { Section } from './section.js'
 */

import { element, onKeys, onPress } from '../dom.js';
import { nearestPlace } from '../survey/place.js';
import { clamp } from '../survey/span.js';

/** The view is never narrower than this share of the whole. */
const closest = 0.005;

/** A button or a key zooms by this factor. */
const zoomStep = 1.5;

/** A key moves the cursor by these shares of the view, without and with Shift. */
const [fine, coarse] = [0.01, 0.1];

/**
 * Scales the view and moves it, within the image, so that a point of the data comes to where another now is.
 * @param {Section} section
 * @param {Point} from
 * @param {Point} to
 * @param {number} factor
 */
function carry(section, from, to, factor = 1) {
  const [{ view }, { whole }] = [section.frame, section];
  const shown = (view.right - view.left) / (whole.right - whole.left);
  const scale = clamp(factor, closest / shown, 1 / shown);
  const [width, height] = [scale * (view.right - view.left), scale * (view.bottom - view.top)];
  const left = clamp(from.along - scale * (to.along - view.left), whole.left, whole.right - width);
  const top = clamp(from.down - scale * (to.down - view.top), whole.top, whole.bottom - height);
  section.look({ left, right: left + width, top, bottom: top + height });
}

/** @param {Section} section */
function bindPointer(section) {
  const { frame } = section;
  const { canvas } = frame;
  /** @type {(Point & { x: number, y: number, moved: boolean }) | null} */
  let grip = null;
  canvas.addEventListener(
    'wheel',
    (event) => {
      // The wheel alone is the page's. A pinch on a touchpad comes with Ctrl too.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const at = frame.locate(event);
      carry(section, at, at, Math.exp(0.002 * event.deltaY));
    },
    { passive: false },
  );
  canvas.addEventListener('pointerdown', (event) => {
    const at = frame.locate(event);
    if (event.button !== 0 || !at.inside) return;
    grip = { ...at, moved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', (event) => {
    const at = frame.locate(event);
    if (grip && (grip.moved ||= Math.hypot(at.x - grip.x, at.y - grip.y) > 3)) carry(section, grip, at);
    if (at.inside) section.point(frame.locate(event), false);
  });
  canvas.addEventListener('pointerup', () => {
    if (grip && !grip.moved) section.place.choose(nearestPlace(grip.along));
    grip = null;
  });
  canvas.addEventListener('pointercancel', () => (grip = null));
}

/**
 * Lets the pointer, the keyboard and the buttons work the image.
 * @param {Section} section
 */
export function controlSection(section) {
  const { frame, whole } = section;
  /** @type {Point} */
  let cursor = { along: Infinity, down: Infinity };
  /** The keyboard's point, or the middle of the view if that has left it behind. */
  function current() {
    const { left, right, top, bottom } = frame.view;
    const isShown = cursor.along >= left && cursor.along <= right && cursor.down >= top && cursor.down <= bottom;
    return isShown ? cursor : { along: (left + right) / 2, down: (top + bottom) / 2 };
  }
  /**
   * @param {number} across
   * @param {number} downward
   */
  const move = (across, downward) => (/** @type {boolean} */ shift) => {
    const [{ left, right, top, bottom }, from, share] = [frame.view, current(), shift ? coarse : fine];
    const { along, down } = section.grids.image;
    cursor = {
      along: clamp(from.along + across * share * (right - left), along.first, along.last),
      down: clamp(from.down + downward * share * (bottom - top), down.first, down.last),
    };
    if (current() !== cursor) carry(section, cursor, from);
    section.point(cursor, true);
  };
  /** @param {number} factor */
  const zoom = (factor) => () => carry(section, current(), current(), factor);
  bindPointer(section);
  onPress('zoom-in', zoom(1 / zoomStep));
  onPress('zoom-out', zoom(zoomStep));
  onPress('zoom-all', () => section.look(whole));
  onKeys(frame.canvas, {
    arrowleft: move(-1, 0),
    arrowright: move(1, 0),
    arrowup: move(0, -1),
    arrowdown: move(0, 1),
    enter: () => section.place.choose(nearestPlace(current().along)),
    '+': zoom(1 / zoomStep),
    '=': zoom(1 / zoomStep),
    '-': zoom(zoomStep),
    0: () => section.look(whole),
    b: () => element('before', HTMLInputElement).click(),
  });
}
