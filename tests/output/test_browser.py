"""The pages in real Chromium: no errors, no requests, and nothing clipped on a desktop or on paper."""

import shutil
from pathlib import Path

import pytest

from tests.helpers import SAMPLES, fund, held, write

A4_TEXT_WIDTH = 688  # pixels, inside the page's margins
CLIPPED = """() => {
  const width = document.documentElement.clientWidth, found = [];
  for (const element of document.querySelectorAll('body *')) {
    const box = element.getBoundingClientRect(), svg = element.closest('svg') && element.closest('figure').getBoundingClientRect();
    const outside = svg ? element.tagName == 'text' && (box.left < svg.left - 2 || box.right > svg.right + 2
      || box.top < svg.top - 2 || box.bottom > svg.bottom + 2)
      : box.right > width + 1 || (element.clientWidth && element.scrollWidth > element.clientWidth + 1);
    if (outside) found.push(element.tagName + ' ' + element.textContent.slice(0, 40));
  }
  return found;
}"""


def test_pages_open_clean(lst, needs):
    chromium = needs(shutil.which("chromium") or shutil.which("chromium-browser"), "chromium on the path")
    playwright = pytest.importorskip("playwright.sync_api")
    name = "<img src=x onerror=alert(1)> A very long name of a fund that goes on and on " + "W" * 60
    fund(held(name, 9e14, 1e12, half_spread=0, volatility=0.2), held("dark", 1e13), name=name, file="funds/long.yaml")
    write("funds/broken.yaml", "positions: [{id: a, market_value: lots}]")
    write(
        "n.yaml",
        f"funds: [funds, '{SAMPLES}/credit.yaml']\nscenarios: [baseline, mild, severe, march-2020, "
        "financial-crisis-2008, esma-2019, h2o-2019, uk-ldi-2022, woodford-2019]\nlimits: "
        f"[{{metric: rcr, breach: 1}}]",
    )
    for day in (5, 6):
        assert lst(f"batch n.yaml --out out --history h.db --as-of 2026-01-0{day}").code == 4
    for number, line in enumerate(
        [
            f"report {SAMPLES}/multi-asset.yaml",
            "report funds/long.yaml",
            "report n.yaml --history h.db",
            "cash-buffer --eta 2",
            "schedule funds/long.yaml",
        ]
    ):
        assert lst(f"{line} --output page{number}.html").code == 0
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=chromium, args=["--disable-quic", "--disable-background-networking"]
        )
        for path in [*Path().glob("*.html"), Path("out/2026-01-06/report.html")]:
            page, events = browser.new_page(), []
            for event in ("request", "pageerror", "console", "dialog"):
                page.on(event, lambda what, events=events: events.append(getattr(what, "url", str(what))))
            page.goto(path.absolute().as_uri())
            assert events == [path.absolute().as_uri()]
            assert page.locator("svg").count() and not page.locator("img").count()
            for media, width in (("screen", 1280), ("screen", 390), ("print", A4_TEXT_WIDTH)):
                page.emulate_media(media=media)
                page.set_viewport_size({"width": width, "height": 900})
                assert page.evaluate(CLIPPED) == [], (path, media)
        browser.close()
