"""How long a report takes to become usable in headless Chromium, and to answer a click."""

import argparse
import shutil
from pathlib import Path

from common import hardware, seconds
from playwright.sync_api import sync_playwright

_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--no-first-run"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    report = parser.parse_args().report.resolve()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_FLAGS)
        page = browser.new_context(offline=True).new_page()
        rows = page.locator("#perturbations tbody tr")
        ready = seconds(lambda: page.goto(report.as_uri())) + seconds(rows.first.wait_for)
        click = seconds(rows.first.click) + seconds(page.locator("#detail h3").wait_for)
    size = report.stat().st_size / 1e6
    print(f"{hardware()}\n{size:.1f} MB, usable after {ready:.1f} s, a click takes {click:.1f} s")


if __name__ == "__main__":
    main()
