"""Draws docs/report.png: the top of the page for the README's model. Usage: picture.py ROSTER"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from browser import run

PROJECT = Path(__file__).resolve().parents[2]


def main(roster: str) -> None:
    model = (PROJECT / "README.md").read_text().split("```roster\n")[1].split("```")[0]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        source = folder / "ward.roster"
        source.write_text(model)
        subprocess.run([roster, "solve", source, "-o", folder / "plan.html"], check=True)
        run(
            os.environ.get("CHROMIUM", "chromium"),
            folder,
            f"--screenshot={PROJECT / 'docs/report.png'}",
            "--window-size=900,385",
            "--force-device-scale-factor=2",
            "--hide-scrollbars",
        )


if __name__ == "__main__":
    main(sys.argv[1])
