import { data } from './survey/data.js';
import { element } from './dom.js';
import { controlEditor } from './picks/editor-controls.js';
import { EditorView } from './picks/editor-view.js';
import { Editor } from './picks/editor.js';
import { Place } from './survey/place.js';
import { Raster } from './survey/raster.js';
import { controlSection } from './image/section-controls.js';
import { Section } from './image/section.js';
import { showBeside } from './image/side-panels.js';
import { Table } from './picks/table.js';

/** Starts the viewer and the editor, at the picks nearest to the middle of the image. */
export async function startTools() {
  const [image, startImage, velocity, uncertainty, trust] = await Promise.all(
    [data.image, data.startImage ?? data.image, data.velocity, data.uncertainty, data.trust].map(Raster.unpack),
  );
  const middle = (image.along.first + image.along.last) / 2;
  const place = await Place.near(
    data.picks.reduce((a, b) => (Math.abs(b.x - middle) < Math.abs(a.x - middle) ? b : a)).x,
  );
  const section = new Section({ image, startImage, velocity, uncertainty, trust }, place);
  const editor = new Editor(new Table(), place);
  controlSection(section);
  showBeside(section, editor);
  controlEditor(editor, new EditorView(editor).spectrum);
  element('readout', HTMLElement).textContent = 'Point at the image for its depth, velocity and trust.';
  element('to-editor', HTMLAnchorElement).addEventListener('click', () =>
    setTimeout(() => element('spectrum', HTMLCanvasElement).focus({ preventScroll: true })),
  );
  document.body.classList.add('live');
}
