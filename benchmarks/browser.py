"""Measure the live simulators in Chromium. Run `python -m benchmarks.browser`."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import Page, sync_playwright

from benchmarks import chromium
from slvc import LotkaVolterra, Moran
from slvc.display._bundle import bundle

RACE = LotkaVolterra([2.02, 2], 1, 0.1, 20)
SECONDS = 4

# The best of five turns through the worker, as Run 100 uses it, start-up included.
_EVENTS = """async (spec) => {
  const { plan } = live.buildScene(spec, spec.setting, null);
  let best = 0;
  for (let seed = 0; seed < 5; seed++) {
    const began = performance.now();
    let events = 0;
    await new Promise((done, fail) => {
      const ensemble = new live.Ensemble(plan, seed, (trials) => {
        for (const [result] of trials) events += result.spent;
        if (!ensemble.waiting) done(ensemble.stop());
      }, fail);
      ensemble.order(1000);
      ensemble.work();
    });
    best = Math.max(best, events / (performance.now() - began) / 1e3);
  }
  return best;
}"""
_FRAMES = """(seconds) => new Promise((done) => {
  const times = [];
  const tick = (now) => {
    times.push(now);
    if (now - times[0] < 1000 * seconds) return requestAnimationFrame(tick);
    const longest = Math.max(...times.slice(1).map((time, k) => time - times[k]));
    done([(1000 * (times.length - 1)) / (now - times[0]), longest]);
  };
  requestAnimationFrame(tick);
})"""

Row = tuple[str, str, str]


def events(tab: Page) -> Iterator[Row]:
    tab.evaluate(f"void (window.live = {bundle('scene.js', 'ensemble.js')})")
    models: dict[str, Any] = {"Lotka-Volterra": RACE, "Moran": Moran.constant(200, 0.01, [1, 0])}
    for name, model in models.items():
        speed = tab.evaluate(_EVENTS, chromium.spec_of(model, [100, 100], ["winners"]))
        yield f"Million events a second at M = 2, {name}", f"{speed:.1f}", "≥ 15"


def frames(tab: Page) -> Iterator[Row]:
    views = ["dish", "counts", "winners", "times"]
    # Large enough that no run ends while it is being timed.
    model = LotkaVolterra([2, 2], 1, 0.1, 40)
    tab.set_content(
        chromium.page_of(chromium.spec_of(model, [200, 200], views, race=True, speed=1))
    )
    toggle = tab.locator(".slvc-play")
    toggle.click()
    for name, presses in [("a race of 400 against 400", 0), ("the same, beside an ensemble", 50)]:
        for _ in range(presses):
            tab.get_by_role("button", name="Run 100").dispatch_event("click")
        rate, longest = tab.evaluate(_FRAMES, SECONDS)
        assert toggle.text_content() == "Pause"
        yield f"Frames a second, {name}", f"{rate:.0f} (longest gap {longest:.0f} ms)", "≥ 30"
    tab.evaluate("scrollTo(0, document.body.scrollHeight)")
    yield "CPU used when scrolled out of sight", _share_of_a_core(tab), "none"
    toggle.click()
    yield "CPU used when paused", _share_of_a_core(tab), "none"
    tab.goto("about:blank")
    yield "CPU used by a blank page", _share_of_a_core(tab), ""


def _share_of_a_core(tab: Page) -> str:
    def used() -> float:
        renderers = (p for p in psutil.Process().children(True) if "renderer" in str(p.cmdline()))
        return sum(sum(process.cpu_times()[:2]) for process in renderers)

    readings = []
    for _ in range(8):
        tab.wait_for_timeout(2000)
        readings.append(used())
    # A browser collects its garbage once, some seconds after going idle.
    shares = np.diff(readings) / 2
    return f"{np.median(shares):.1%} of a core (busiest 2 s: {shares.max():.1%})"


def main() -> None:
    if chromium.find() is None:
        sys.exit("the live simulators are measured in Chromium: put it on PATH or in BOOK_BROWSER")
    with sync_playwright() as playwright:
        browser = chromium.launch(playwright)
        tab = browser.new_page(viewport={"width": 1300, "height": 900})
        print(f"\nLive simulators, in Chromium {browser.version}.\n")
        print("| Measure | Result | Target |\n|---|---|---|")
        for rows in (events(tab), frames(tab)):
            for row in rows:
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
