import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { it } from 'node:test';
import { names } from './job.js';

/** The page as a document, on the screen and on paper. */
export function reading(scene) {
  it('answers four questions in order, in one small file', async () => {
    const questions = await scene.reader.page.$$eval('h2', (all) => all.map((heading) => heading.textContent));
    assert.deepEqual(questions, [
      'Can I trust it, and where?',
      'What does it show?',
      'What was done, and why?',
      'What can I change?',
    ]);
    assert.ok(statSync(scene.job.at('result/report.html')).size < 15e6);
    assert.ok(
      await scene.reader.page.$$eval('img', (all) => all.every((image) => image.naturalWidth > 0 && image.alt)),
    );
  });

  it("keeps the user's text as text", async () => {
    assert.ok((await scene.reader.text('h1')).includes(names.line));
    assert.ok((await scene.reader.text('#viewer-key')).includes('<!--<script>'));
  });

  it('shows every warning of the terminal', async () => {
    const page = await scene.reader.page.evaluate(() => document.body.innerText);
    assert.ok(scene.warnings.length > 0);
    for (const warning of scene.warnings.filter((text) => !text.startsWith('The result is')))
      assert.ok(page.includes(warning), warning);
  });

  it('prints every figure whole, with the version and the date', async () => {
    const { reader, job } = scene;
    const pdf = job.at('report.pdf');
    await reader.page.pdf({ path: pdf, format: 'A4' });
    const text = execFileSync('pdftotext', [pdf, '-'], { encoding: 'utf8' });
    assert.match(text, /Seismic \d+\.\d+\.\d+, \d{4}-\d\d-\d\d/);
    assert.ok(
      text.includes('Migration aperture') && !text.includes('Discard all edits'),
      'Folded parts print, and tools do not.',
    );

    // A picture that a page's edge cuts is placed twice.
    const placed = execFileSync('pdfimages', ['-list', pdf], { encoding: 'utf8' }).match(/^ *\d+ +\d+ image /gm);
    assert.equal(placed.length, await reader.page.$$eval('img', (all) => all.length));
  });
}
