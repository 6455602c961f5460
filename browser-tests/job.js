import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

/** Names that would run, or end the page, if they were taken for markup. */
export const names = { line: '<img src=x onerror=alert(1)>.sgy', well: '<!--<script>.csv' };

/** The sea floor of the line, which slopes. */
export const floorAt = (x) => 250 + 0.02 * x;

const earth = `layer 1500 1000
interface 0 ${floorAt(0)} 4000 ${floorAt(4000)}
layer 2000 2000
interface 0 560 2000 520 4000 600
layer 2400 2200
interface 0 900 2000 820 4000 940
layer 2800 2300
interface 0 1300 2000 1250 4000 1320
layer 3300 2500
`;

/** The rows of a table of picks. */
export const rowsOf = (text) =>
  text
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(',').map(Number));

/** A folder with a small marine line and a well, in which the tool that `SEISMIC` names is run. */
export class Job {
  folder = mkdtempSync(join(tmpdir(), 'seismic-report-'));
  #tool = resolve(process.env.SEISMIC ?? 'src.Cli.CSharp/bin/Debug/net10.0/Seismic.Cli');

  constructor() {
    // A file that is in the way draws the very last warning of a job.
    mkdirSync(this.at('result'));
    writeFileSync(this.at('result/stack.rsf'), 'Not a result.');
    writeFileSync(this.at('earth.txt'), earth);
    writeFileSync(this.at(names.well), 'x,depth,time\n2000,290,0.3867\n2000,520,0.6167\n');
    const layout = ['--shots', '600:2600:50', '--offsets', '50:1400:50', '--t', '0:1.8:0.004'];
    this.run('model', 'earth.txt', ...layout, '--multiples', '1', '--noise', '0.1', '--out', '.');
    renameSync(this.at('line.sgy'), this.at(names.line));
  }

  at(name) {
    return join(this.folder, name);
  }

  read(name) {
    return readFileSync(this.at(name), 'utf8');
  }

  /** Runs the tool, and gives its warnings. */
  run(...words) {
    const done = spawnSync(this.#tool, [...words, '--quiet'], { cwd: this.folder, encoding: 'utf8' });
    if (done.status !== 0) throw new Error(done.stderr ?? done.error);
    return done.stderr.match(/(?<=^warning: ).*/gm) ?? [];
  }

  /** Runs a command as a reader would paste it. */
  paste(command) {
    const script = `seismic() { "$0" "$@" --quiet; }; ${command}`;
    execFileSync('bash', ['-c', script, this.#tool], { cwd: this.folder, stdio: 'pipe' });
  }

  /** A grid of a result, as the function that gives its value at the node nearest to a point. */
  grid(path) {
    const table = join(dirname(path), '..', 'grid.csv');
    this.run('convert', path, table);
    const text = this.read(table);
    const along = text.split('\n', 1)[0].split(',').indexOf('x');
    const nodes = rowsOf(text);
    return (x, down) => {
      const distance = (node) => 1e6 * Math.abs(node[along] - x) + Math.abs(node[1 - along] - down);
      return nodes.reduce((a, b) => (distance(b) < distance(a) ? b : a))[2];
    };
  }
}
