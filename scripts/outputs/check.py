"""Checks every output format with a reader that shares nothing with Roster."""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

import browser
import designs
import readers
import rounds
import samples


def find_chromium() -> str:
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    for name in names:
        if found := shutil.which(name):
            return found
    raise SystemExit("Chromium was not found: install it, or set CHROMIUM to its path")


def check(roster: Path, folder: Path) -> None:
    chromium = find_chromium()
    awkward = samples.awkward(roster, folder / "awkward")
    readers.check_csv(awkward)
    readers.check_workbook(awkward)
    readers.check_calendars(awkward)
    browser.check_page(chromium, awkward)
    browser.check_print(chromium, samples.ward(roster, folder / "month", days=31), blocks=1)
    browser.check_print(chromium, samples.ward(roster, folder / "quarter", days=70), blocks=3)
    designs.check(roster, folder / "designs", chromium)
    rounds.check(roster, folder / "rounds", chromium)
    print("The CSV file, the workbook, the calendars and the page all read as they should.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--roster", type=Path, default=Path("target/release/roster"))
    parser.add_argument("--keep", type=Path, help="a new folder for the files, pictures and PDFs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        check(arguments.roster.resolve(), (arguments.keep or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
