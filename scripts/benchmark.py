#!/usr/bin/env python3
"""Times `roster solve` on the public nurse benchmarks, with default settings and two threads.

DATA holds the instances and best-known.tsv. The judge, and the CP-SAT model for --peer, lie beside
it in `judge/` and `peers/`. Every roster is judged. The run fails if the judge disagrees, if a
bound lies above a known cost, or if a cost lies below a known bound.

Times are seconds from the start of the command. "1%" is when the cost came within 1% of the best
known, read from the progress lines, and so up to a second late.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from conformance import Instance, Mismatch, Trial, expect, instances

# The instances of each set, and the seconds that each may take.
SETS = {
    "sprint": (r"sprint.*", 60),
    "inrc1": (r"(medium|long).*", 60),
    "nrp-small": (r"Instance([1-7]|1[012467])", 60),
    "nrp-middle": (r"Instance([89]|1[3589])", 120),
    "nrp-large": (r"Instance2[0-4]", 300),
    "inrc2-4": (r"n\d+w4_.*", 120),
    "inrc2-8": (r"n\d+w8_.*", 120),
}
QUICK = (
    r"sprint(_late|_hidden)?01|(medium|long)(_late)?02|Instance([478]|1[12]|20)"
    r"|n030w4_1_6-2-9-1|n035w4_0_1-7-1-8|n060w4_1_9-6-3-8|n030w8_1_2-7-0-9-3-6-0-6"
)
QUICK_SECONDS = 20
PROGRESS = re.compile(r"^ *([\d.]+) s +cost (\d+)", re.MULTILINE)
HEADINGS = ["known", "cost", "bound", "over", "gap", "first", "1%", "proof", "MB"]


@dataclass(frozen=True)
class Run:
    known: int
    cost: int | None
    bound: int
    seconds: float
    megabytes: float
    course: list[tuple[float, int]]  # when each cost was reached

    def reached(self, cost: float) -> float | None:
        return min((when for when, found in self.course if found <= cost), default=None)

    def proof(self) -> float | None:
        return self.seconds if self.cost == self.bound else None

    def over(self) -> float | None:
        return None if self.cost is None else self.cost / self.known - 1

    def cells(self) -> list[str]:
        gap = None if self.cost is None else 1 - self.bound / max(self.cost, 1)
        times = [self.reached(float("inf")), self.reached(1.01 * self.known), self.proof()]
        columns: list[tuple[float | None, str]] = [
            *((number, "d") for number in (self.known, self.cost, self.bound)),
            *((share, ".2%") for share in (self.over(), gap)),
            *((seconds, ".1f") for seconds in times),
            (self.megabytes, ".0f"),
        ]
        return ["-" if value is None else format(value, form) for value, form in columns]


def measure(trial: Trial, known: int, seconds: float) -> Run:
    path, options = trial.scratch / "result.json", trial.options
    flags = ["--threads", 2, "--time-limit", seconds, "--seed", options.seed, "-o", path]
    command = [str(part) for part in (options.roster, "solve", trial.model, *flags)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        log = child.stderr.read().decode() if child.stderr else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in (0, 4):
        raise Mismatch(f"`roster solve` exited with {child.returncode}\n{log}")
    result = json.loads(path.read_text(encoding="utf-8"))
    cost, bound = result["cost"], result["bound"]
    course = [(float(when), int(found)) for when, found in PROGRESS.findall(log)]
    if cost is not None:
        expect("the judge's cost and legality", trial.judge(path), (cost, True))
        course.append((result["seconds"], cost))
    if bound > known:
        raise Mismatch(f"the bound {bound} lies above the known cost {known}")
    if cost is not None and cost < (trial.instance.lower or 0):
        raise Mismatch(f"the cost {cost} lies below the known bound {trial.instance.lower}")
    # Linux counts in KiB, and macOS in bytes.
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(known, cost, bound, result["seconds"], peak / 1e6, course)


def peer(options: argparse.Namespace, instance: Instance, seconds: float) -> str:
    if instance.family == "inrc1":
        return ""
    named = instance.name if instance.family == "inrc2" else instance.files()[0]
    script = options.folder / "peers" / "cpsat.py"
    command = [str(part) for part in (options.peer, script, instance.family, named, seconds)]
    result: Any = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return f"  CP-SAT: cost {result['cost']}, bound {result['bound']:.0f}"


def summary(name: str, runs: list[Run]) -> str:
    proofs = [seconds for run in runs if (seconds := run.proof()) is not None]
    overs = [over for run in runs if (over := run.over()) is not None]
    words = f"{name}: {len(overs)} of {len(runs)} with a roster, {len(proofs)} proven"
    if proofs:
        words += f" (mean {statistics.mean(proofs):.1f} s, longest {max(proofs):.1f} s)"
    if overs:
        words += f"; over the best known: mean {statistics.mean(overs):.2%}, most {max(overs):.2%}"
    return words


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--set", choices=["quick", "full", *SETS], default="quick")
    parser.add_argument("--only", default=".*", help="a regular expression for instances to keep")
    parser.add_argument("--seconds", type=float, help="replaces the set's time limit")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--peer", metavar="PYTHON", help="also run CP-SAT, with this interpreter")
    parser.add_argument("--roster", default="target/release/roster", help="the binary to time")
    options = parser.parse_args()
    if not (options.data / "best-known.tsv").is_file():
        parser.error(f"there is no best-known.tsv in {options.data}")
    options.folder, options.time_limit = options.data.resolve().parent, 0
    sets = {"quick": (QUICK, QUICK_SECONDS), **SETS}

    print(f"{'':26}", *(f"{heading:>8}" for heading in HEADINGS), sep="")
    summaries, failures = [], 0
    for name in SETS if options.set == "full" else [options.set]:
        names, seconds = sets[name][0], options.seconds or sets[name][1]
        runs = []
        for instance in instances(options.data):
            wanted = all(re.fullmatch(it, instance.name) for it in (names, options.only))
            if not wanted or instance.cost is None:
                continue
            with tempfile.TemporaryDirectory() as scratch:
                try:
                    trial = Trial(options, instance, Path(scratch))
                    runs.append(measure(trial, instance.cost, seconds))
                    words = "".join(f"{cell:>8}" for cell in runs[-1].cells())
                except Mismatch as error:
                    words, failures = f"FAILED: {error}", failures + 1
            words += peer(options, instance, seconds) if options.peer else ""
            print(f"{instance.name:26}{words}", flush=True)
        summaries.append(summary(f"{name}, {seconds:g} s each", runs))
    print("", *summaries, sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
