import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import puppeteer from 'puppeteer-core';
import { rowsOf } from './job.js';

/** A small laptop's window. */
export const screen = { width: 1366, height: 650 };

/** Waits until something holds, and gives it. */
export async function until(condition) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await pause(30)) {
    const found = await condition();
    if (found) return found;
  }
  throw new Error(`It never came to hold: ${condition}`);
}

/** Starts the browser that `REPORT_BROWSER` names, by default chromium, with its downloads in a folder. */
export function launch(downloads) {
  const name = process.env.REPORT_BROWSER ?? 'chromium';
  const executablePath = execFileSync('sh', ['-c', 'command -v "$0"', name], { encoding: 'utf8' }).trim();
  return puppeteer.launch(
    name.includes('firefox')
      ? {
          browser: 'firefox',
          executablePath,
          extraPrefsFirefox: {
            'browser.download.folderList': 2,
            'browser.download.dir': downloads,
            'browser.download.alwaysOpenPanel': false,
          },
        }
      : {
          executablePath,
          args: process.getuid?.() === 0 ? ['--no-sandbox'] : [],
          downloadBehavior: { policy: 'allow', downloadPath: downloads },
        },
  );
}

/** A person at a report. `faults` holds every error, dialogue and request that the page has made. */
export class Reader {
  faults = [];

  constructor(page, downloads) {
    Object.assign(this, { page, downloads });
    page.on('pageerror', (error) => this.faults.push(error));
    page.on('console', (message) => message.type() === 'error' && this.faults.push(message.text()));
    page.on('dialog', (dialog) => this.faults.push(dialog.message()) && dialog.dismiss());
    page.on(
      'request',
      (request) => /^(data:|blob:|file:.*report\.html)/.test(request.url()) || this.faults.push(request.url()),
    );
  }

  /** Opens a report, with no edits from before. */
  async open(path) {
    await this.page.setViewport(screen);
    await this.page.goto(pathToFileURL(path).href);
    await this.page.evaluate(() => localStorage.clear());
    await this.reload();
  }

  async reload() {
    await this.page.reload();
    await until(() => this.page.evaluate(() => document.body.classList.contains('live')));
    await this.#drawn();
  }

  async goTo(id) {
    await this.page.$eval(`#${id}`, (part) => part.scrollIntoView());
    await this.#drawn();
  }

  async text(selector) {
    await this.#drawn();
    return this.page.$eval(selector, (part) => part.textContent.trim());
  }

  box(id) {
    return this.page.$eval(`#${id}`, (part) => part.getBoundingClientRect().toJSON());
  }

  /** The place in the window of a point of an element, given in shares of its size. */
  async point(id, across, down) {
    const { left, top, width, height } = await this.box(id);
    return [Math.round(left + across * width), Math.round(top + down * height)];
  }

  async picture(id) {
    await this.#drawn();
    return this.page.$eval(`#${id}`, (canvas) => canvas.toDataURL());
  }

  /** The red, green and blue of a canvas at a place in the window. */
  async colour(id, [x, y]) {
    const { left, top } = await this.box(id);
    const read = (canvas, across, down) => [...canvas.getContext('2d').getImageData(across, down, 1, 1).data];
    return this.page.$eval(`#${id}`, read, x - left, y - top);
  }

  /** The x that a panel's title gives. */
  async placeOf(id) {
    await this.#drawn();
    return Number((await this.page.$eval(`#${id}`, (canvas) => canvas.ariaLabel)).match(/x = (\S+)/)[1]);
  }

  /** The readout, after the pointer has gone to a point if one is given. */
  async readout(at) {
    if (at) await this.page.mouse.move(...at);
    const text = await this.text('#readout');
    const number = (before) => Number(text.match(new RegExp(`${before} (-?[\\d.]+)`))?.[1]);
    return {
      x: number('^x'),
      depth: number('depth'),
      error: number('±'),
      velocity: number('velocity'),
      trust: number('trust'),
    };
  }

  /** The chosen pick, as the editor's status gives it. */
  async pick() {
    const found = (await this.text('#status')).match(/at (\S+) s: RMS (\d+) m\/s, interval (\d+)/);
    return { time: Number(found[1]), rms: Number(found[2]), interval: Number(found[3]) };
  }

  async drag(from, to) {
    const { mouse } = this.page;
    await mouse.move(...from);
    await mouse.down();
    await mouse.move(...to, { steps: 3 });
    await mouse.up();
  }

  /** Does something while a key is held. */
  async holding(key, action) {
    await this.page.keyboard.down(key);
    await action();
    await this.page.keyboard.up(key);
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async set(id, value) {
    const change = (control, to) =>
      Object.assign(control, { value: to }).dispatchEvent(new Event('input', { bubbles: true }));
    await this.page.$eval(`#${id}`, change, value);
  }

  /** Saves the picks, and gives the file's rows. */
  async save() {
    const path = join(this.downloads, 'edited-picks.csv');
    rmSync(path, { force: true });
    await this.page.click('#save');
    return rowsOf(await until(() => existsSync(path) && readFileSync(path, 'utf8')));
  }

  #drawn() {
    return this.page.evaluate(async () => {
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    });
  }
}
