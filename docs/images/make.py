"""Make the manual's pictures again, from simulated walks. It needs Chromium, and ROS for the live lab.

python docs/images/make.py [reports] [lab]
"""

import io
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

HERE = Path(__file__).resolve().parent
WALKWAY = [sys.executable, "-m", "walkway_pkg"]
TABLET = {"width": 1180, "height": 820}
REPORT = {"width": 900, "height": 900}
PATIENCE_MS = 180_000
FRAME_MS = 70
ANIMATED_S = 3.4  # Three strides of the demo's walker, so that the loop hardly jumps.
MARGIN_PX = 12
FLAT_COLOURS, EDGE_COLOURS = 14, 26


def main(parts):
    expect.set_options(timeout=PATIENCE_MS)
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.set_default_timeout(PATIENCE_MS)
        if "reports" in parts:
            reports(page, Path(scratch))
        if "lab" in parts:
            lab(page, Path(scratch))


def reports(page, folder):
    for command in re.findall(
        r"^walkway (.*)", (HERE.parent / "first-analysis.md").read_text(), re.MULTILINE
    ):
        subprocess.run([*WALKWAY, *command.split()], cwd=folder, check=True)
    page.set_viewport_size(REPORT)
    page.goto((folder / "follow-up" / "visit.html").as_uri())
    save(between(page, "#page-one", "#page-one"), "report-visit.png")
    page.goto((folder / "first" / "report.html").as_uri())
    save(between(page, "#page-one", "#page-one"), "report.png")
    page.add_style_tag(content=".hint, .note, .curves figure:nth-child(n + 4) { display: none; }")
    page.get_by_label("Curve", exact=True).select_option(label="Knee flexion")
    animate(page)
    with served(folder, "console", "demo/study") as url:
        page.set_viewport_size(TABLET)
        page.goto(url)
        page.get_by_role("button", name="Side by side").click()
        seek(page, 1.4)
        save(shot(page, clip={"x": 0, "y": 0, **TABLET}), "console-review.png")


def animate(page):
    frames = []
    for frame in range(round(1000 * ANIMATED_S / FRAME_MS)):
        seek(page, frame * FRAME_MS / 1000)
        page.evaluate("document.querySelector('.play').textContent = 'Pause'")  # As it is while playing.
        frames.append(between(page, ".player", ".curves"))
    palette = palette_of(frames[0])
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        HERE / "playback.gif", save_all=True, append_images=rest, duration=FRAME_MS, loop=0, optimize=True
    )


def palette_of(frame):
    """Few colours keep the file small: the page's own flat ones, and some for the edges between them."""
    flat = [colour for _, colour in sorted(frame.getcolors(2**24), reverse=True)[:FLAT_COLOURS]]
    edges = frame.quantize(EDGE_COLOURS, method=Image.Quantize.MAXCOVERAGE).getpalette()[: 3 * EDGE_COLOURS]
    palette = Image.new("P", (1, 1))
    palette.putpalette([*(part for colour in flat for part in colour), *edges])
    return palette


def lab(page, folder):
    with served(folder, "run", "geerse", "--console") as url:
        page.set_viewport_size(TABLET)
        page.goto(url)
        expect(page.locator("#health")).to_have_text("4 of 4 sensors working")
        page.get_by_role("button", name="Calibrate with markers").click()
        page.get_by_role("link", name="Go to Record").click()
        page.get_by_label("Subject code").fill("P014")
        page.locator("#test").select_option(label="10-metre walk test")
        page.get_by_role("button", name="Start").click()
        expect(page.locator("#stage .step").nth(9)).to_be_visible()
        expect(page.locator("#stage .provisional").first).to_be_visible()
        save(shot(page), "console.png")
        page.get_by_role("button", name="Keep").click()
        page.get_by_role("link", name="Set up").click()
        expect(page.locator("#plan-text")).to_contain_text("The feet were")
        expect(page.locator(".tile img:visible")).to_have_count(4)
        save(shot(page), "console-setup.png")


@contextmanager
def served(folder, *arguments):
    command = [*WALKWAY, *arguments, "--port", "0"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(
                found[1] for line in server.stdout if (found := re.search(r"console is at (\S+)", line))
            )
        finally:
            server.send_signal(signal.SIGINT)
            server.communicate()


def seek(page, time_s):
    move = "(slider, time) => { slider.value = time; slider.dispatchEvent(new Event('input')); }"
    page.get_by_label("Time", exact=True).evaluate(move, time_s)


def shot(page, **options):
    return Image.open(io.BytesIO(page.screenshot(full_page=True, **options))).convert("RGB")


def between(page, first, last):
    """The page from the top of one element to the bottom of another."""
    top = (
        page.locator(first).first.evaluate("(e) => e.getBoundingClientRect().top + scrollY") - MARGIN_PX // 4
    )
    bottom = (
        page.locator(last).first.evaluate("(e) => e.getBoundingClientRect().bottom + scrollY") + MARGIN_PX
    )
    return shot(page, clip={"x": 0, "y": top, "width": page.viewport_size["width"], "height": bottom - top})


def save(picture, name):
    picture.quantize(255, method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        HERE / name, optimize=True
    )


if __name__ == "__main__":
    main(sys.argv[1:] or ["reports", "lab"])
