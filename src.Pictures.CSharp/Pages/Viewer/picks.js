/* global Raster, Frame, turbo */
/* exported PickEditor */

/** The semblance of one place at a time, on which its RMS picks are moved, added and deleted. */
class PickEditor {
  constructor(canvas, analyses) {
    this.frame = new Frame(canvas, { along: 'RMS velocity (m/s)', down: 'Time (s)' });
    this.analyses = analyses;
    this.held = null;
    canvas.addEventListener('contextmenu', (event) => event.preventDefault());
    canvas.addEventListener('pointerdown', (event) => this.press(event));
    canvas.addEventListener('pointermove', (event) => this.drag(event));
    window.addEventListener('pointerup', () => {
      this.held = null;
    });
  }

  show(analysis) {
    this.analysis = analysis;
    this.raster = new Raster(analysis.panel);
    this.frame.fit(this.raster);
    const times = analysis.picks.map((pick) => pick.time);
    this.frame.view.top = Math.min(this.frame.view.top, ...times);
    this.frame.view.bottom = Math.max(this.frame.view.bottom, ...times);
    this.draw();
  }

  draw() {
    const { analysis, frame, raster } = this;
    analysis.picks.sort((a, b) => a.time - b.time);
    const colour = (value) => turbo(value / raster.high);
    frame.paint(`Semblance at x = ${analysis.x.toFixed(0)} m`, [{ raster, opacity: 1, colour }]);
    frame.trace(analysis.picks.map((pick) => [pick.velocity, pick.time]), '#fff', 5);
  }

  press(event) {
    const reach = 9;
    const at = this.frame.locate(event);
    const { picks } = this.analysis;
    const distance = (pick) => {
      const { x, y } = this.frame.toPixel(pick.velocity, pick.time);
      return Math.hypot(x - at.x, y - at.y);
    };
    const [near] = picks.filter((pick) => distance(pick) < reach).sort((a, b) => distance(a) - distance(b));
    if (event.button === 2 || event.shiftKey) {
      this.analysis.picks = picks.filter((pick) => pick !== near);
    } else if (near) {
      this.held = near;
    } else if (at.inside) {
      this.held = { time: at.down, velocity: at.along };
      picks.push(this.held);
    }
    this.draw();
  }

  drag(event) {
    const at = this.frame.locate(event);
    if (this.held && at.inside) {
      Object.assign(this.held, { time: at.down, velocity: at.along });
      this.draw();
    }
  }

  /** All picks, as the table that `run --velocity` takes. Of two at one time, the later in the list is left out. */
  table() {
    const rows = this.analyses.flatMap(({ x, picks }) =>
      picks
        .map((pick) => [x, pick.time.toFixed(5), pick.velocity.toFixed(1)])
        .filter((row, k, all) => k === 0 || row[1] !== all[k - 1][1])
    );
    return `x,time,vrms\n${rows.join('\n')}\n`;
  }
}
