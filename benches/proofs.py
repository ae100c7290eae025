#!/usr/bin/env python3
"""Measures what a proof costs to write and to check, on NRP 1 to 7 and five INRC-II instances.

Each instance is solved without and with --proof, under a work limit so that both searches are the
same, and then verified. Times are of the whole command, with two threads. It fails if the searches
differ or a proof is refused. The targets: writing at most doubles the solve, and checking takes less.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

INRC2 = [
    "n030w4_1_6-2-9-1",
    "n035w4_0_1-7-1-8",
    "n040w4_0_2-0-6-1",
    "n060w4_1_9-6-3-8",
    "n070w4_0_3-6-5-1",
]
HEADINGS = ["cost", "bound", "leaves", "MB", "solve", "+proof", "verify", "targets"]


def instances(data: Path) -> Iterator[tuple[str, list[str | Path]]]:
    """Each instance's name, and the arguments that import it."""
    for number in range(1, 8):
        yield f"Instance{number}", ["nrp", data / "nrp" / f"Instance{number}.txt"]
    for name in INRC2:
        size, history, weeks = name.split("_")
        files = [f"Sc-{size}", f"H0-{size}-{history}"]
        files += [f"WD-{size}-{week}" for week in weeks.split("-")]
        yield name, ["inrc2", *(data / "inrc2" / size / f"{file}.txt" for file in files)]


def timed(*command: str | Path) -> tuple[float, str]:
    environment = {**os.environ, "RAYON_NUM_THREADS": "2"}
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} ended with {done.returncode}\n{done.stderr}")
    return time.perf_counter() - began, done.stdout


def measure(roster: str, model: Path, work: int) -> list[str]:
    proof = model.with_suffix(".proof")
    search = ["--threads", "2", "--work-limit", str(work), "--json", "--quiet"]
    plain, first = timed(roster, "solve", model, *search)
    proving, second = timed(roster, "solve", model, *search, "--proof", proof)
    checking, _ = timed(roster, "verify", model, proof)
    results = [json.loads(first), json.loads(second)]
    if any(results[0][key] != results[1][key] for key in ("cost", "bound", "assignments")):
        sys.exit(f"--proof changed the search of {model.stem}")
    contents = proof.read_bytes()
    return [
        *(str(results[0][key]) for key in ("cost", "bound")),
        str(contents.count(b"\n") - 1),
        *(f"{value:.2f}" for value in (len(contents) / 1e6, plain, proving, checking)),
        "met" if proving <= 2 * plain and checking < plain else "MISSED",
    ]


def show(name: str, cells: list[str]) -> None:
    print(f"{name:18}" + "".join(f"{cell:>8}" for cell in cells), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds nrp/ and inrc2/")
    parser.add_argument("--roster", default="roster", help="the command to measure")
    parser.add_argument("--work-limit", type=int, default=30_000)
    parser.add_argument("--only", default="", help="only instances whose name holds this")
    arguments = parser.parse_args()
    show("", HEADINGS)
    with tempfile.TemporaryDirectory() as folder:
        for name, source in instances(arguments.data):
            if arguments.only in name:
                model = Path(folder) / f"{name}.roster"
                timed(arguments.roster, "import", *source, "-o", model)
                show(name, measure(arguments.roster, model, arguments.work_limit))


if __name__ == "__main__":
    main()
