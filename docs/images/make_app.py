"""Remake app.png from the example workbook. Needs the extra `test` and Chromium."""

import io
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

HERE = Path(__file__).resolve().parent
COMMAND = [sys.executable, "-m", "freightfront", "app", "--no-browser"]

with subprocess.Popen(COMMAND, stdout=subprocess.PIPE, text=True) as app, sync_playwright() as playwright:
    try:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1100, "height": 760})
        page.goto(app.stdout.readline().strip())
        page.click("[data-example='network.xlsx']")
        page.wait_for_selector("[data-state=complete]", timeout=300_000)
        page.click("#reading-tab")
        page.mouse.move(0, 0)
        shot = page.screenshot()
    finally:
        app.terminate()

picture = Image.open(io.BytesIO(shot)).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
picture.save(HERE / "app.png", optimize=True)
