"""Remake report.png from the example workbook. Needs the extra `test` and Chromium."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import freightfront as ff

HERE = Path(__file__).resolve().parent
WIDTH = 1180

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    report = Path(folder, "report.html")
    ff.solve(ff.read(HERE.parents[1] / "examples" / "network.xlsx")).save(report)
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": WIDTH, "height": 900}, device_scale_factor=1.5)
    page.goto(f"{report.as_uri()}#plan-2")
    bottom = page.evaluate("document.getElementById('flow').parentElement.getBoundingClientRect().bottom")
    shot = page.screenshot(full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": bottom + 14})

picture = Image.open(io.BytesIO(shot)).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
picture.save(HERE / "report.png", optimize=True)
