/* global Raster, Frame, PickEditor, turbo, grey */

const element = (id) => document.getElementById(id);
const data = JSON.parse(element('viewer-data').textContent);
const grids = Object.fromEntries(['after', 'before', 'velocity', 'uncertainty'].map((name) => [name, new Raster(data[name])]));
const section = new Frame(element('section'), { along: 'Distance (m)', down: 'Depth (m)' });
const gather = new Frame(element('gather'), { along: 'Offset (m)', down: 'Depth (m)' });
const editor = new PickEditor(element('spectrum'), data.analyses);
const state = { image: 'after', place: 0, grip: null, moved: false, waiting: false };

/** Amplitudes at the clip and the gain of the controls. The data hold twice the usual clip. */
function amplitudes(raster) {
  const clip = 0.5 * raster.high * 2 ** Number(element('clip').value);
  const power = Number(element('gain').value);
  const middle = 0.5 * raster.down.last;
  const gain = (depth) => (power === 0 ? 1 : (Math.max(depth, 0) / middle) ** power);
  return { raster, opacity: 1, colour: (value, depth) => grey(Math.min(Math.max((gain(depth) * value) / clip, -1), 1)) };
}

function draw() {
  state.waiting = false;
  const layers = [amplitudes(grids[state.image])];
  const name = state.image === 'after' ? 'Final image' : 'Image in the starting model';
  const overlay = grids[element('overlay').value];
  let scale = '';
  if (overlay) {
    const colour = (value) => turbo((value - overlay.low) / (overlay.high - overlay.low));
    layers.push({ raster: overlay, opacity: Number(element('opacity').value), colour });
    const unit = overlay === grids.velocity ? 'm/s' : 'm';
    scale = `; ${element('overlay').value} from ${overlay.low.toFixed(0)} (blue) to ${overlay.high.toFixed(0)} ${unit} (red)`;
  }
  element('flip').textContent = name;
  section.paint(name + scale, layers);
  const { left, right, top, bottom } = section.view;
  section.trace([[left, data.trusted], [right, data.trusted]], '#c62828');
  section.trace([[state.place, top], [state.place, bottom]], '#1e88e5');
  for (const well of data.wells) section.trace(well.path, '#ff4500');
}

/** Draws once for each frame of the screen, however many events come. */
function redraw() {
  if (!state.waiting) requestAnimationFrame(draw);
  state.waiting = true;
}

function select(x) {
  const nearest = (items) => items.reduce((a, b) => (Math.abs(b.x - x) < Math.abs(a.x - x) ? b : a));
  const chosen = nearest(data.gathers);
  const raster = new Raster(chosen.panel);
  state.place = chosen.x;
  gather.fit(raster);
  gather.paint(`Gather at x = ${chosen.x.toFixed(0)} m`, [amplitudes(raster)]);
  editor.show(nearest(data.analyses));
  redraw();
}

function describe({ along, down }) {
  const velocity = grids.velocity.at(down, along);
  if (Number.isNaN(velocity)) return '\u00a0';
  const share = Raster.place(grids.after.along, along) / Math.max(grids.after.along.count - 1, 1);
  const cdp = data.cdps ? `, CDP ${data.cdps[Math.round(share * (data.cdps.length - 1))]}` : '';
  const length = (value) => value.toFixed(grids.after.down.last < 300 ? 1 : 0);
  const error = length(grids.uncertainty.at(down, along));
  return `x ${length(along)} m${cdp}, depth ${length(down)} ± ${error} m, velocity ${velocity.toFixed(0)} m/s`;
}

function zoom(event) {
  event.preventDefault();
  const { along, down } = section.locate(event);
  const { left, right, top, bottom } = section.view;
  const shown = (bottom - top) / (grids.after.down.last - grids.after.down.first);
  const factor = Math.min(Math.max(Math.exp(0.002 * event.deltaY), 0.005 / shown), 1 / shown);
  section.view = {
    left: along + factor * (left - along),
    right: along + factor * (right - along),
    top: down + factor * (top - down),
    bottom: down + factor * (bottom - down),
  };
  redraw();
}

function move(event) {
  const at = section.locate(event);
  if (state.grip && (state.moved || Math.hypot(at.x - state.grip.x, at.y - state.grip.y) > 3)) {
    const { left, right, top, bottom } = section.view;
    const [sideways, downward] = [state.grip.along - at.along, state.grip.down - at.down];
    section.view = { left: left + sideways, right: right + sideways, top: top + downward, bottom: bottom + downward };
    state.moved = true;
    redraw();
  }
  element('readout').textContent = describe(section.locate(event));
}

function flip() {
  state.image = state.image === 'after' ? 'before' : 'after';
  redraw();
}

function save() {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([editor.table()], { type: 'text/csv' }));
  link.download = 'edited-picks.csv';
  link.click();
}

section.canvas.addEventListener('wheel', zoom, { passive: false });
section.canvas.addEventListener('pointermove', move);
section.canvas.addEventListener('pointerdown', (event) => Object.assign(state, { grip: section.locate(event), moved: false }));
window.addEventListener('pointerup', () => {
  if (state.grip && !state.moved) select(state.grip.along);
  state.grip = null;
});
section.canvas.addEventListener('dblclick', () => {
  section.fit(grids.after);
  redraw();
});
window.addEventListener('keydown', (event) => {
  if (event.key.toLowerCase() === 'b' && !event.ctrlKey && !event.metaKey) flip();
});
for (const id of ['clip', 'gain', 'overlay', 'opacity']) element(id).addEventListener('input', () => select(state.place));
element('flip').addEventListener('click', flip);
element('save').addEventListener('click', save);
section.fit(grids.after);
select(0.5 * (section.view.left + section.view.right));
