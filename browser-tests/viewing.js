import assert from 'node:assert/strict';
import { it } from 'node:test';
import { floorAt } from './job.js';
import { screen, until } from './reader.js';

const near = (found, expected, tolerance) =>
  assert.ok(Math.abs(found - expected) <= tolerance, `${found} is not within ${tolerance} of ${expected}`);

/** The viewer of the depth image. */
export function viewing(scene) {
  async function atViewer() {
    await scene.reader.goTo('viewer');
    return scene.reader;
  }

  it('fits each tool, with its readout, in a small window', async () => {
    for (const id of ['viewer', 'editor']) {
      await scene.reader.goTo(id);
      const { top, bottom, right } = await scene.reader.box(id);
      assert.ok(top >= 0 && bottom <= screen.height && right <= screen.width, id);
    }
    assert.ok((await scene.reader.box('status')).bottom <= screen.height);
    assert.ok((await scene.reader.box('spectrum')).height > 450);
  });

  it("reads out the results' own values", async () => {
    const reader = await atViewer();
    const [velocity, uncertainty, trust] = ['velocity', 'uncertainty', 'trust'].map((name) =>
      scene.job.grid(`result/${name}.rsf`),
    );
    for (const down of [0.4, 0.6, 0.85]) {
      const read = await reader.readout(await reader.point('section', 0.5, down));
      near(read.velocity, velocity(read.x, read.depth), 0.005 * read.velocity);
      near(read.error, uncertainty(read.x, read.depth), 1 + 0.05 * read.error);
      near(read.trust, 100 * trust(read.x, read.depth), 3);
    }
  });

  it('reads water down to the sea floor, and rock from there', async () => {
    const reader = await atViewer();
    const velocity = scene.job.grid('result/velocity.rsf');
    const [x, top] = await reader.point('section', 0.5, 0.18);
    const column = [];
    for (let y = top; y < top + 50; y++) column.push(await reader.readout([x, y]));
    const first = column.findIndex((read) => read.velocity > column[0].velocity);
    near(column[0].velocity, 1500, 20);
    near(column[first].depth, floorAt(column[first].x), 8);
    near(column[first].velocity, velocity(column[first].x, column[first].depth + 12), 25);
  });

  it('tints just what is not trusted', async () => {
    const reader = await atViewer();
    const seen = new Set();
    for (const across of [0.08, 0.3, 0.7, 0.97]) {
      for (const down of [0.35, 0.5, 0.75, 0.91]) {
        const at = await reader.point('section', across, down);
        const { trust } = await reader.readout(at);
        const [red, , blue] = await reader.colour('section', at);
        if (Math.abs(trust - 68) > 3) assert.equal(red > blue + 30, trust < 68, `${across}, ${down}`);
        seen.add(red > blue + 30);
      }
    }
    assert.equal(seen.size, 2);
  });

  it('leaves the wheel to the page, and zooms with Ctrl about the pointer', async () => {
    const reader = await atViewer();
    const { mouse } = reader.page;
    const [middle, aside] = [await reader.point('section', 0.5, 0.5), await reader.point('section', 0.7, 0.5)];
    const { x } = await reader.readout(middle);
    const span = (await reader.readout(aside)).x - x;
    await mouse.move(...middle);
    await reader.holding('Control', () => mouse.wheel({ deltaY: -400 }));
    await until(async () => (await reader.readout(aside)).x - x < 0.6 * span);
    near((await reader.readout(middle)).x, x, 2);
    await reader.drag(middle, aside);
    near((await reader.readout(aside)).x, x, 2);

    const { top } = await reader.box('section');
    await mouse.wheel({ deltaY: 200 });
    await until(async () => (await reader.box('section')).top < top - 50);
  });

  it('shows the gather and the semblance of the place that is clicked, until another is', async () => {
    const reader = await atViewer();
    const pictures = new Set();
    for (const across of [0.3, 0.33, 0.36, 0.8]) {
      const at = await reader.point('section', across, 0.5);
      const { x } = await reader.readout(at);
      await reader.page.mouse.click(...at);
      await until(async () => Math.abs((await reader.placeOf('migrated')) - x) <= 26);
      for (const id of ['semblance', 'spectrum'])
        assert.equal(await reader.placeOf(id), await reader.placeOf('migrated'));
      for (const id of ['migrated', 'semblance', 'corrected']) pictures.add(await reader.picture(id));
    }
    assert.equal(pictures.size, 12);
    const chosen = await reader.placeOf('spectrum');
    await reader.set('clip', -1);
    assert.ok(!pictures.has(await reader.picture('migrated')));
    assert.equal(await reader.placeOf('spectrum'), chosen);
  });

  it('gives each overlay its colour bar', async () => {
    const reader = await atViewer();
    const pictures = new Set([await reader.picture('section')]);
    assert.match(await reader.text('#viewer-key'), /Amplitude.*not trusted.*Semblance/);
    for (const [overlay, label] of Object.entries({
      velocity: /Velocity \(m\/s\): 1\d{3}/,
      uncertainty: /Deviation of depth \(m\): 0/,
      trust: /Trust: 0 +1/,
    })) {
      await reader.set('overlay', overlay);
      assert.match(await reader.text('#viewer-key'), label);
      pictures.add(await reader.picture('section'));
    }
    for (const id of ['opacity', 'gain', 'clip']) {
      await reader.set(id, 0.8);
      pictures.add(await reader.picture('section'));
    }
    assert.equal(pictures.size, 7);
  });

  it('can be viewed by keyboard alone', async () => {
    const reader = await atViewer();
    await reader.page.focus('#to-editor');
    await reader.press('Tab');
    const whole = await reader.picture('section');
    await reader.press('b');
    assert.notEqual(await reader.picture('section'), whole);
    await reader.press('b', '+');
    assert.notEqual(await reader.picture('section'), whole);
    await reader.press('0');
    assert.equal(await reader.picture('section'), whole);

    await reader.press('ArrowDown');
    const first = await reader.readout();
    await reader.holding('Shift', () => reader.press('ArrowRight', 'ArrowRight', 'ArrowDown'));
    const second = await reader.readout();
    assert.ok(second.x > first.x + 400 && second.depth > first.depth + 100);
    await reader.press('Enter');
    await until(async () => Math.abs((await reader.placeOf('migrated')) - second.x) <= 26);
  });
}
