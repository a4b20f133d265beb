"""Pages in real Chromium and Firefox: opening one, and reading what a person would see of it."""

import html
import json
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

A4_TEXT_WIDTH = 688  # pixels, inside the page's margins
SIZES = (("screen", 1280), ("screen", 780), ("screen", 390), ("print", A4_TEXT_WIDTH))

_UNFOLD = "() => document.querySelectorAll('details').forEach(fold => fold.open = true)"
_CLIPPED = """() => {
  const width = document.documentElement.clientWidth, found = [];
  const report = (what, element) => found.push(`${what} ${element.tagName}: ${element.textContent.slice(0, 40)}`);
  for (const element of document.querySelectorAll('body *:not(svg *)')) {
    const scrolls = element.tagName != 'svg' && element.clientWidth && element.scrollWidth > element.clientWidth + 1;
    if (scrolls || element.getBoundingClientRect().right > width + 1) report('clipped', element);
  }
  for (const figure of document.querySelectorAll('figure')) {
    const frame = figure.getBoundingClientRect();
    let last = null;
    for (const label of figure.querySelectorAll('text')) {
      const box = label.getBoundingClientRect();
      if (box.left < frame.left - 2 || box.right > frame.right + 2) report('outside', label);
      if (box.height < 11) report('too small', label);
      if (!label.matches('.x')) continue;
      if (last && box.left < last.right) report('overlaps', label);
      last = box;
    }
  }
  return found;
}"""
# Each limit's level is read off the axis's labels, from where the browser has drawn it.
_LIMITS = """(figure, places) => {
  const number = text => parseFloat(text.replaceAll(',', '')) * (text.endsWith('%') ? 0.01 : 1);
  const bars = figure.querySelector('.bars'), labels = [...figure.querySelectorAll(bars ? 'text.x' : 'text.y')];
  const middle = box => bars ? box.left + box.width / 2 : box.top + box.height / 2;
  const mark = label => [middle(label.getBoundingClientRect()), number(label.textContent)];
  const [low, high] = [labels[0], labels.at(-1)].map(mark);
  const value = pixel => low[1] + (pixel - low[0]) * (high[1] - low[1]) / (high[0] - low[0]);
  if (bars) return [...bars.querySelectorAll('svg:not(.axis)')].map(
    row => [...row.querySelectorAll('.limit')].map(line => value(middle(line.getBoundingClientRect()))));
  return [...Array(places).keys()].map(place => [...figure.querySelectorAll('.plot .limit')].flatMap(line => {
    const x = line.ownerSVGElement.viewBox.baseVal.width * (place + 0.5) / places;
    for (let along = 0; along <= line.getTotalLength(); along++) {
      const point = line.getPointAtLength(along);
      if (Math.abs(point.x - x) < 1) return [value(point.matrixTransform(line.getScreenCTM()).y)];
    }
    return [];
  }));
}"""
# Firefox is driven by a page of frames, which prints what it finds: no driver has to match its version.
_IN_FRAMES = f"""<script>onload = () => dump('\\nFOUND ' + JSON.stringify(
  [...document.querySelectorAll('iframe')].flatMap(({{title, contentDocument: document}}) => {{
    if (!title.includes('print')) ({_UNFOLD})();
    const hidden = [...document.querySelectorAll('section')].filter(section => !section.checkVisibility());
    const faults = [...({_CLIPPED})(), ...hidden.map(section => `hidden ${{section.id}}`)];
    return (document.querySelector('h1') ? faults : ['not loaded']).map(fault => `${{title}}: ${{fault}}`);
  }})) + '\\n')</script>"""
_FIREFOX_SETTINGS = {"browser.dom.window.dump.enabled": True, "network.dns.disabled": True, "network.proxy.type": 0}


@contextmanager
def chromium(needs):
    """A browser. `needs` is the fixture that skips a test for want of a program."""
    program = needs(shutil.which("chromium") or shutil.which("chromium-browser"), "chromium on the path")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=program, args=["--disable-quic", "--disable-background-networking"]
        )
        yield browser
        browser.close()


def opened(browser, path, unfolded=True):
    """A page, which has asked for nothing and logged no error."""
    page, events, address = browser.new_page(), [], Path(path).absolute().as_uri()
    for event in ("request", "pageerror", "console", "dialog"):
        page.on(event, lambda what: events.append(getattr(what, "url", str(what))))
    page.goto(address)
    assert events == [address]
    if unfolded:
        page.evaluate(_UNFOLD)
    return page


def clipped(page):
    """What can't be read, on a desktop, a tablet, a phone or on paper."""
    found = []
    for media, width in SIZES:
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        found += [f"{media} at {width}: {fault}" for fault in page.evaluate(_CLIPPED)]
    page.emulate_media(media="screen")
    return found


def clipped_in_firefox(needs, paths):
    """The same for several pages. Nothing is unfolded for paper, where the annex has to show by itself."""
    program = needs(shutil.which("firefox-esr") or shutil.which("firefox"), "firefox on the path")
    frames = []
    for path in paths:
        screen = Path(path).read_text(encoding="utf-8")
        paper = screen.replace("@media screen", "@media speech").replace("@media print", "@media all")
        for media, width in SIZES:
            source = html.escape(paper if media == "print" else screen)
            frames.append(f'<iframe title="{path}, {media} at {width}" width="{width}" srcdoc="{source}"></iframe>')
    profile = Path("firefox").absolute()
    profile.mkdir(exist_ok=True)
    settings = [f"user_pref({json.dumps(key)}, {json.dumps(value)});" for key, value in _FIREFOX_SETTINGS.items()]
    (profile / "user.js").write_text("\n".join(settings))
    (profile / "frames.html").write_text(f'<meta charset="utf-8">{_IN_FRAMES}{"".join(frames)}', encoding="utf-8")
    line = [program, "--headless", "--offline", "--profile", profile, "--window-size", "100,100"]
    line += ["--screenshot", profile / "frames.png", (profile / "frames.html").as_uri()]  # it ends after a screenshot
    printed = subprocess.run(line, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(printed.split("\nFOUND ")[1].splitlines()[0])


def dead_links(page):
    """The links that lead to no element, or to several."""
    return page.evaluate(
        "[...document.links].map(link => link.getAttribute('href'))"
        ".filter(to => to[0] != '#' || document.querySelectorAll(to).length != 1)"
    )


def drawn_limits(figure, places=1):
    """The levels of a chart's limits, for each bar or for each of so many evenly spaced places along a line."""
    return figure.evaluate(_LIMITS, places)
