// Works the report of a small marine line in a real browser. The job is run once, for all the tests.

import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { after, afterEach, before, beforeEach, describe } from 'node:test';
import { editing } from './editing.js';
import { Job, names } from './job.js';
import { launch, Reader } from './reader.js';
import { reading } from './reading.js';
import { viewing } from './viewing.js';

describe('the report', () => {
  const scene = {};
  let browser;

  before(async () => {
    scene.job = new Job();
    scene.warnings = scene.job.run('run', names.line, '--method', 'stereo', '--well', names.well, '--out', 'result');
    browser = await launch(scene.job.folder);
  });

  beforeEach(async () => {
    scene.reader = new Reader(await browser.newPage(), scene.job.folder);
    await scene.reader.open(scene.job.at('result/report.html'));
  });

  afterEach(async () => {
    await scene.reader.page.close();
    assert.deepEqual(scene.reader.faults, []);
  });

  after(async () => {
    await browser?.close();
    rmSync(scene.job.folder, { recursive: true, force: true });
  });

  reading(scene);
  viewing(scene);
  editing(scene);
});
