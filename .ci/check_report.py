"""Works the report in Chromium as a person would: zoom, readout, flip, and an edit that goes back into the job.

The argument is the path of the tool. Chromium is driven over a pipe, by its own protocol.
"""

import base64
import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HOSTILE = "<img src=x onerror=alert(1)>"


class Browser:
    """One page of a headless Chromium. `events` holds whatever it has reported unasked."""

    def __init__(self, folder):
        commands, self.commands = os.pipe()
        self.answers, answers = os.pipe()
        flags = "--headless --no-sandbox --disable-gpu --disable-dev-shm-usage --disable-background-networking"
        self.process = subprocess.Popen(
            ["bash", "-c", f'exec chromium {flags} --remote-debugging-pipe "$0" 3<&{commands} 4>&{answers}', f"--user-data-dir={folder}/profile"],
            pass_fds=(commands, answers), stderr=subprocess.DEVNULL)
        os.close(commands)
        os.close(answers)
        self.unread, self.events, self.count, self.page = b"", [], 0, None
        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.page = self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=1300, height=2000, deviceScaleFactor=1, mobile=False)

    def call(self, method, **params):
        self.count += 1
        message = dict(id=self.count, method=method, params=params) | (dict(sessionId=self.page) if self.page else {})
        os.write(self.commands, json.dumps(message).encode() + b"\0")
        while True:
            while b"\0" not in self.unread:
                more = os.read(self.answers, 1 << 20)
                assert more, "Chromium has ended."
                self.unread += more
            text, self.unread = self.unread.split(b"\0", 1)
            answer = json.loads(text)
            if answer.get("id") == self.count:
                assert "error" not in answer, answer
                return answer["result"]
            self.events.append(answer)

    def value(self, expression):
        """The value of an expression, once the page has been drawn again."""
        drawn = f"new Promise(done => requestAnimationFrame(() => setTimeout(done))).then(() => {expression})"
        return self.call("Runtime.evaluate", expression=drawn, awaitPromise=True, returnByValue=True)["result"].get("value")

    def open(self, path):
        self.call("Page.navigate", url=path.as_uri())
        wait(lambda: self.value("document.readyState") == "complete" and self.value("!!document.querySelector('pre')"))

    def point(self, name, along, down):
        """The place on the page of a point of an element, given in shares of its size."""
        left, top, width, height = self.value(
            f"(box => [box.left, box.top, box.width, box.height])(document.getElementById('{name}').getBoundingClientRect())")
        return dict(x=left + along * width, y=top + down * height)

    def mouse(self, kind, at, **more):
        self.call("Input.dispatchMouseEvent", type=kind, **at, **more)

    def drag(self, start, end=None, button="left"):
        self.mouse("mousePressed", start, button=button, clickCount=1)
        self.mouse("mouseMoved", end or start, button=button)
        self.mouse("mouseReleased", end or start, button=button, clickCount=1)

    def readout(self, at):
        """x, depth, its error and the velocity under a point."""
        self.mouse("mouseMoved", at)
        text = self.value("document.getElementById('readout').textContent")
        return [float(n) for n in re.fullmatch(r"x (\S+) m, CDP \d+, depth (\S+) ± (\S+) m, velocity (\d+) m/s", text).groups()]

    def picture(self, name):
        return self.value(f"document.getElementById('{name}').toDataURL()")

    def saved_picks(self, folder):
        path = folder / "edited-picks.csv"
        path.unlink(missing_ok=True)
        self.drag(self.point("save", 0.5, 0.5))
        wait(lambda: path.exists() and path.stat().st_size > 0)
        return rows(path)

    def close(self):
        os.close(self.commands)
        self.process.wait(60)


def wait(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "The browser did not get there."
        time.sleep(0.1)


def rows(path):
    with open(path) as table:
        return {(float(row["x"]), float(row["time"]), float(row["vrms"])) for row in csv.DictReader(table)}


def look(browser, sample):
    middle, aside = browser.point("section", 0.5, 0.3), browser.point("section", 0.7, 0.3)
    x, depth, error, velocity = browser.readout(middle)
    assert abs(velocity / sample("velocity", x, depth) - 1) < 0.01, (x, depth, velocity)
    assert abs(error - sample("uncertainty", x, depth)) < 1 + 0.05 * error, (x, depth, error)
    span = browser.readout(aside)[0] - x
    browser.mouse("mouseWheel", middle, deltaX=0, deltaY=-400)
    wait(lambda: browser.readout(aside)[0] - x < 0.6 * span)
    assert abs(browser.readout(middle)[0] - x) <= 2, "Zooming keeps the point under the pointer."
    browser.drag(middle, aside)
    assert abs(browser.readout(aside)[0] - x) <= 2, "Panning carries the point with the pointer."

    pictures = [browser.picture("section")]
    for _ in range(2):
        browser.call("Input.dispatchKeyEvent", type="keyDown", key="b")
        pictures.append(browser.picture("section"))
    assert pictures[0] == pictures[2] != pictures[1], "One key flips the images."
    for name, value in (("overlay", "velocity"), ("overlay", "uncertainty"), ("opacity", 0.8), ("clip", -1), ("gain", 1)):
        browser.value(f"Object.assign(document.getElementById('{name}'), {{ value: '{value}' }}).dispatchEvent(new Event('input'))")
        assert browser.picture("section") not in pictures, name
        pictures.append(browser.picture("section"))
    gather = browser.picture("gather")
    browser.drag(browser.point("section", 0.2, 0.3))
    assert browser.picture("gather") != gather, "A click shows another gather."


def edit(browser, folder):
    """Adds a pick, moves it, deletes it, and adds it again. Gives its x, time and velocity."""
    original = browser.saved_picks(folder)
    assert original == rows(folder / "result/picks.csv"), "Untouched picks are saved as they came."
    first, second = browser.point("spectrum", 0.8, 0.3), browser.point("spectrum", 0.7, 0.35)
    browser.drag(first)
    (added,) = browser.saved_picks(folder) - original
    browser.drag(first, second)
    (moved,) = browser.saved_picks(folder) - original
    assert moved[1] > added[1] and moved[2] < added[2], (added, moved)
    browser.drag(second, button="right")
    assert browser.saved_picks(folder) == original
    browser.drag(second)
    assert browser.saved_picks(folder) == original | {moved}
    return moved


def main(seismic, folder):
    def run(*words):
        subprocess.run([seismic, *words, "--quiet"], cwd=folder, check=True)

    def sample(name, x, down):
        """The value of a result at the node nearest to a point."""
        run("convert", f"result/{name}.rsf", "grid.csv")
        with open(folder / "grid.csv") as table:
            header, *nodes = csv.reader(table)
        along, vertical = header.index("x"), header.index("time" if name == "rms" else "depth")
        return float(min(nodes, key=lambda node: (abs(float(node[along]) - x), abs(float(node[vertical]) - down)))[2])

    earth = Path(__file__).resolve().parents[1] / "examples/three-layers.txt"
    run("model", earth, "--shots", "2000:3500:50", "--offsets=-1000:1000:25", "--noise", "0.1", "--out", ".")
    line = (folder / "line.sgy").rename(folder / f"{HOSTILE}.sgy")
    well = folder / "<!--<script>.csv"
    well.write_text("x,depth,time\n2700,175,0.1\n")
    run("run", line, "--method", "stereo", "--well", well, "--out", "result")

    browser = Browser(folder)
    browser.open(folder / "result/report.html")
    assert HOSTILE in browser.value("document.querySelector('h1').textContent")
    assert browser.value("[...document.images].every(image => image.src.startsWith('data:'))")
    look(browser, sample)
    x, t, velocity = edit(browser, folder)
    assert base64.b64decode(browser.call("Page.printToPDF")["data"]).startswith(b"%PDF")
    browser.close()
    for event in browser.events:
        assert event["method"] not in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded", "Page.javascriptDialogOpening"), event
        if event["method"] == "Network.requestWillBeSent":
            assert re.match(r"data:|blob:|file:.*/report\.html$", event["params"]["request"]["url"]), event

    before = sample("rms", x, t)
    run("run", line, "--method", "dix", "--velocity", "edited-picks.csv", "--out", "result")
    assert (sample("rms", x, t) - before) / (velocity - before) > 0.02, "The job's velocity moves toward the new pick."
    print("The report zooms, reads out and edits picks, with no error and no request.")


with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
    main(sys.argv[1], Path(scratch))
