#!/usr/bin/env python3
"""Measures `roster` on wards, with default settings and two threads.

  solving   examples/ward: the time to a legal roster, the gap after a minute, and the time to
            repair that roster after a sick call; and the time to a legal roster for a generated
            ward of 100 people and 10 kinds of shift
  laws      examples/ward under each regime of the standard library: the time to a legal roster
  scaling   the time and peak memory of reading, compiling and reporting a generated ward, and how
            they grow with ten times the people or ten times the rows of wishes

Times are of the whole command. Those of `scaling` are the best of three runs.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
EXAMPLE, GENERATOR = HERE.parent / "examples" / "ward", HERE / "generate_ward.py"

SEARCH = ["--threads", "2", "--time-limit", "60", "--json", "--quiet"]
SICK_DAYS = ("2027-03-10", "2027-03-11")
PARTS = ["solving", "laws", "scaling"]
REPEATS = 3
PEOPLE, SHIFTS, WISHES, MANY_WISHES = 100, 10, 300, 5_000

# A generated draft breaks hard rules, which gives the reports much to say.
SCORE = ["score", "ward.roster", "draft.csv"]
STAGES = {
    "check": ["check", "ward.roster"],
    "compile": ["compile", "ward.roster"],
    "score": SCORE,
    **{
        f"score -o {kind}": [*SCORE, "-o", f"out.{kind}"] for kind in ("html", "xlsx", "csv", "ics")
    },
}


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: bytes

    def result(self) -> Any:
        return json.loads(self.output)


@dataclass(frozen=True)
class Bench:
    roster: Path
    scratch: Path
    seed: int

    def run(self, folder: Path, arguments: list[str]) -> Run:
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            start = time.perf_counter()
            command = [str(self.roster), *arguments]
            with subprocess.Popen(command, cwd=folder, stdout=out, stderr=err) as child:
                _, status, usage = os.wait4(child.pid, 0)
                child.returncode = os.waitstatus_to_exitcode(status)
            seconds = time.perf_counter() - start
            out.seek(0)
            err.seek(0)
            if child.returncode not in (0, 3, 4):
                sys.exit(f"roster {' '.join(arguments)} failed:\n{err.read().decode()}")
            # Linux counts in KiB, and macOS in bytes.
            peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            return Run(seconds, peak / 1e6, out.read() if "--json" in arguments else b"")

    def ward(self, people: int, wishes: int) -> Path:
        folder = self.scratch / f"ward-{people}-{wishes}"
        # In a process of its own: a child's peak memory starts from that of this one.
        options = {"people": people, "shifts": SHIFTS, "wishes": wishes, "seed": self.seed}
        if not folder.exists():
            flags = [f"--{name}={value}" for name, value in options.items()]
            subprocess.run([sys.executable, GENERATOR, folder, *flags], check=True)
        return folder

    def solve(self, what: str, folder: Path, *flags: str, model: str = "ward.roster") -> Any:
        run = self.run(folder, ["solve", model, *SEARCH, f"--seed={self.seed}", *flags])
        result = run.result()
        line = f"{what:<42}{run.seconds:6.2f} s  {result['status']}"
        if (cost := result["cost"]) is not None:
            gap = (cost - result["bound"]) / max(cost, 1)
            line += f", cost {cost}, bound {result['bound']}, gap {gap:.2%}"
        if "changes" in result:
            line += f", {len(result['changes'])} changes"
        print(line, flush=True)
        return result

    def solving(self) -> None:
        example = Path(shutil.copytree(EXAMPLE, self.scratch / "example"))
        self.solve("example, first legal roster", example, "--gap=100")
        published = self.solve("example, a minute's search", example, "-o", "published.csv")
        if published["cost"] is not None:
            with (example / "leave.csv").open("a", encoding="utf-8") as leave:
                print(who_falls_ill(published), "Sick", *SICK_DAYS, 2, sep=",", file=leave)
            flags = ["--from=published.csv", f"--freeze-before={SICK_DAYS[0]}"]
            self.solve("example, repair after a sick call", example, *flags)
        large = self.ward(PEOPLE, WISHES)
        self.solve(f"{PEOPLE} people, {SHIFTS} shifts, first legal roster", large, "--gap=100")

    def laws(self) -> None:
        for model in sorted(EXAMPLE.glob("under-*.roster")):
            self.solve(f"{model.stem}, first legal roster", EXAMPLE, "--gap=100", model=model.name)

    def best(self, folder: Path, arguments: list[str]) -> tuple[float, float]:
        runs = [self.run(folder, arguments) for _ in range(REPEATS)]
        return min(run.seconds for run in runs), min(run.megabytes for run in runs)

    def scaling(self) -> None:
        for sizes in [
            [(PEOPLE, WISHES), (10 * PEOPLE, 10 * WISHES)],
            [(PEOPLE, MANY_WISHES), (PEOPLE, 10 * MANY_WISHES)],
        ]:
            titles = [f"{people} people, {wishes} wishes" for people, wishes in sizes]
            print(f"\n{'':<14}{titles[0]:>28}{titles[1]:>28}    time  memory")
            folders = [self.ward(*size) for size in sizes]
            for stage, arguments in STAGES.items():
                small, large = (self.best(folder, arguments) for folder in folders)
                figures = [f"{seconds:18.3f} s{peak:5.0f} MB" for seconds, peak in (small, large)]
                ratios = [f"{after / before:7.1f}x" for before, after in zip(small, large)]
                print(f"{stage:<14}", *figures, *ratios, sep="", flush=True)


def who_falls_ill(published: Any) -> str:
    """The first who is in charge of a day shift on the first day of sickness, and works the next."""
    duties = [duty for duty in published["assignments"] if duty["skill"]]
    next_day = {duty["staff"] for duty in duties if duty["date"] == SICK_DAYS[1]}
    leading = [d for d in duties if d["date"] == SICK_DAYS[0] and d["skill"] == "Charge"]
    names = [duty["staff"] for duty in leading if duty["shift"] != "Night"]
    return str(max(names, key=lambda name: name in next_day))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=PARTS, help="default: all")
    parser.add_argument("--roster", type=Path, default=Path("target/release/roster"))
    parser.add_argument("--seed", type=int, default=0, help="of the generator and the search")
    args = parser.parse_args()
    if not args.roster.is_file():
        parser.error(f"there is no {args.roster}; run `make build`, or give --roster")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.roster.resolve(), Path(scratch), args.seed)
        for part in [args.part] if args.part else PARTS:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
