import assert from 'node:assert/strict';
import { it } from 'node:test';
import { rowsOf } from './job.js';
import { until } from './reader.js';

/** The rows of a table that another lacks. */
const beyond = (rows, others) => rows.filter((row) => !others.some((other) => `${other}` === `${row}`));

/** The editor of picks, and the job that takes them back. */
export function editing(scene) {
  const original = () => rowsOf(scene.job.read('result/picks.csv'));

  /** Goes to the editor, and chooses a pick in the rock by keyboard. */
  async function atEditor() {
    const { reader } = scene;
    await reader.goTo('editor');
    await reader.page.focus('#spectrum');
    await reader.press('ArrowDown', 'ArrowDown');
    return reader;
  }

  /** Pastes the report's command with the saved picks, and gives the verdict. */
  async function runAgain(folder) {
    scene.job.paste(`${await scene.reader.text('pre')} --velocity edited-picks.csv --method dix --out ${folder}`);
    return JSON.parse(scene.job.read(`${folder}/quality.json`));
  }

  it('saves untouched picks as they came', async () => {
    assert.deepEqual(await (await atEditor()).save(), original());
  });

  it('adds, moves and deletes picks with the pointer, and undoes each gesture', async () => {
    const reader = await atEditor();
    const [first, second] = [await reader.point('spectrum', 0.3, 0.8), await reader.point('spectrum', 0.25, 0.81)];
    await reader.page.mouse.click(...first);
    const [added] = beyond(await reader.save(), original());
    await reader.drag(first, second);
    const [moved] = beyond(await reader.save(), original());
    assert.ok(moved[1] > added[1] && moved[2] < added[2]);
    await reader.page.mouse.click(...second, { button: 'right' });
    assert.deepEqual(await reader.save(), original());
    for (const [button, expected] of [['undo', moved], ['undo', added], ['redo', moved], ['reset'], ['undo', moved]]) {
      await reader.page.click(`#${button}`);
      assert.deepEqual(beyond(await reader.save(), original())[0], expected, button);
    }
  });

  it('leaves the picks of the sea alone, and says why', async () => {
    const reader = await atEditor();
    await reader.press('ArrowUp', 'ArrowUp', 'ArrowUp', 'ArrowRight', 'Delete');
    await reader.page.mouse.click(...(await reader.point('spectrum', 0.7, 0.12)));
    assert.match(await reader.text('#status'), /of the sea.*No edits/);
  });

  it('undoes by keyboard what a button has discarded', async () => {
    const reader = await atEditor();
    await reader.press('ArrowRight');
    assert.match(await reader.text('#status'), /Edits at 1/);
    await reader.page.click('#reset');
    assert.match(await reader.text('#status'), /No edits/);
    await reader.holding('Control', () => reader.press('z'));
    assert.match(await reader.text('#status'), /Edits at 1/);
  });

  it('shows an edit at once on the gather and the interval velocity', async () => {
    const reader = await atEditor();
    const look = async () => [await reader.pick(), await reader.picture('corrected'), await reader.picture('interval')];
    const before = await look();
    await reader.holding('Shift', () => reader.press('ArrowRight'));
    const after = await look();
    assert.ok(Math.abs(after[0].rms / before[0].rms - 1.02) < 0.001);
    assert.ok(after[1] !== before[1] && after[2] !== before[2]);
    await reader.holding('Control', () => reader.press('z'));
    assert.deepEqual(await look(), before);
  });

  it('keeps edits, and their history, through a reload', async () => {
    const reader = await atEditor();
    await reader.press('ArrowRight', 'a', 'n');
    const edited = await reader.save();
    assert.equal(edited.length, original().length + 1);
    await reader.reload();
    await reader.goTo('editor');
    assert.match(await reader.text('#status'), /Edits at 1 place/);
    assert.deepEqual(await reader.save(), edited);
    await reader.page.click('#undo');
    await reader.page.click('#undo');
    assert.deepEqual(await reader.save(), original());
  });

  it('gets from the job the picks and the velocities that it showed', async () => {
    const { job } = scene;
    const reader = await atEditor();
    const start = await reader.placeOf('spectrum');
    await reader.press('ArrowRight', 'ArrowRight', 'ArrowRight');

    // Between two functions an edit makes a new one, and beside that the velocity is interpolated.
    async function slide(steps) {
      const from = await reader.placeOf('spectrum');
      await reader.set('place', steps + (await reader.page.$eval('#place', (slider) => slider.valueAsNumber)));
      await until(async () => (await reader.placeOf('spectrum')) !== from);
    }
    await slide(6);
    await reader.press('ArrowLeft', 'ArrowLeft', 'ArrowLeft');
    await slide(-3);
    const [x, shown] = [await reader.placeOf('spectrum'), []];
    for (let k = 0; k < 3; k++) {
      shown.push(await reader.pick());
      await reader.press('ArrowDown');
    }
    const edited = await reader.save();
    const places = (rows) => new Set(rows.map(([at]) => at)).size;
    assert.ok(x > start && places(edited) === places(original()) + 1);

    assert.doesNotMatch((await runAgain('again')).reasons.join(), /contradict/);
    assert.deepEqual(rowsOf(job.read('again/picks.csv')), edited);
    const rms = job.grid('again/rms.rsf');
    for (const { time, rms: expected, interval } of shown) {
      const [above, below] = [-0.004, 0.004].map((step) => 0.004 * Math.round(time / 0.004) + step);
      const dix = Math.sqrt((below * rms(x, below) ** 2 - above * rms(x, above) ** 2) / (below - above));
      assert.ok(Math.abs(rms(x, time) / expected - 1) < 0.003, `RMS at ${time} s`);
      assert.ok(Math.abs(dix / interval - 1) < 0.005, `interval at ${time} s`);
    }
    await reader.open(job.at('again/report.html'));
    await reader.goTo('editor');
    assert.deepEqual(await reader.save(), edited);
  });

  it('gets a doubt for one pick that is far off', async () => {
    const reader = await atEditor();
    await reader.holding('Shift', () => reader.press(...Array(9).fill('ArrowRight')));
    const { rms } = await reader.pick();
    assert.match(await reader.text('#status'), /No possible layer/);
    await reader.save();
    const { verdict, reasons } = await runAgain('wrong');
    assert.notEqual(verdict, 'good');
    assert.match(reasons.join(), new RegExp(`contradict.*${rms} m/s at x`));
  });
}
