#!/usr/bin/env python3
"""Times `roster solve` on the public nurse benchmarks, with default settings and two threads.

DATA holds the instances and best-known.tsv. The judge, and the CP-SAT model for --peer, lie beside
it in `judge/` and `peers/`. Every roster is judged. The run fails if the judge disagrees, if a
bound lies above a known cost, if a cost lies below a known bound, or if a time limit is overrun by
more than a second and more than 2%.

Times are seconds from the start of the command. "1%" is when the cost came within 1% of the best
known, read from the progress lines, and so up to a second late.
"""

import argparse
import dataclasses
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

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
# The instances on which CP-SAT runs, and its time limits.
PEER = (
    r"Instance([478]|1[2359]|2[012])|n030w4_1_6-2-9-1|n120w4_1_4-6-2-6"
    r"|n030w8_1_2-7-0-9-3-6-0-6"
)
PEER_SECONDS = (10, 60)
PROGRESS = re.compile(r"^ *([\d.]+) s +(?:cost (\d+)|no roster yet) +bound (\d+)", re.MULTILINE)
HEADINGS = ["known", "cost", "bound", "over", "gap", "first", "1%", "proof", "MB"]
FORMAT = 1  # of the file that --save writes


@dataclass(frozen=True)
class Moment:
    seconds: float
    cost: int | None
    bound: float

    def __str__(self) -> str:
        return f"cost {self.cost or '-'}, bound {self.bound:.0f}"

    def is_behind(self, other: "Moment") -> bool:
        dearer = other.cost is not None and (self.cost is None or self.cost > other.cost)
        return dearer or self.bound < other.bound - 1e-6


@dataclass(frozen=True)
class Run:
    instance: str
    known: int | None
    megabytes: float
    course: list[Moment]  # the last is the result
    peer: list[Moment]

    def at(self, seconds: float) -> Moment:
        shown = [moment for moment in self.course if moment.seconds <= seconds]
        return shown[-1] if shown else Moment(0, None, 0)

    def reached(self, cost: float) -> float | None:
        return next((m.seconds for m in self.course if m.cost is not None and m.cost <= cost), None)

    def proof(self) -> float | None:
        end = self.course[-1]
        return end.seconds if end.cost == end.bound else None

    def over(self) -> float | None:
        """How far the cost lies above the best known, or without one above the bound."""
        end = self.course[-1]
        return None if end.cost is None else end.cost / (self.known or max(end.bound, 1)) - 1

    def cells(self) -> list[str]:
        end = self.course[-1]
        gap = None if end.cost is None else 1 - end.bound / max(end.cost, 1)
        close = self.reached(1.01 * (self.known or end.bound))
        columns: list[tuple[float | None, str]] = [
            *((number, ".0f") for number in (self.known, end.cost, end.bound)),
            *((share, ".2%") for share in (self.over(), gap)),
            *((seconds, ".1f") for seconds in (self.reached(float("inf")), close, self.proof())),
            (self.megabytes, ".0f"),
        ]
        return ["-" if value is None else format(value, form) for value, form in columns]


def other_weeks(instance: Instance) -> Instance:
    """The INRC-II instance with the next data file for each week. No cost of it is known."""
    base, history, weeks = instance.name.split("_")
    weeks = "-".join(str((int(week) + 1) % 10) for week in weeks.split("-"))
    return Instance(instance.family, f"{base}_{history}_{weeks}", instance.folder, None, None, None)


def disguise(model: Path, seed: int) -> dict[str, str]:
    """Shuffles and renames the people of an imported model. Returns each new name's old one."""
    lines = model.read_text(encoding="utf-8").splitlines()
    places = [place for place, line in enumerate(lines) if line.startswith("staff ")]
    people = random.Random(seed).sample([lines[place] for place in places], len(places))
    names = {}
    for place, line in zip(places, people, strict=True):
        lines[place] = line
        names[line.split()[1].rstrip(":")] = f"person{place}"

    def rename(match: re.Match[str]) -> str:
        return match[1] + names.get(match[2], match[2])

    text = re.sub(r"(?m)^( *(?:staff|for|history) )([^\s:]+)", rename, "\n".join(lines))
    model.write_text(text + "\n", encoding="utf-8")
    return {new: old.strip('"') for old, new in names.items()}


def measure(trial: Trial, seconds: float) -> Run:
    path, options, instance = trial.scratch / "result.json", trial.options, trial.instance
    names = disguise(trial.model, options.seed) if options.shuffle else {}
    flags = ["--threads", 2, "--time-limit", seconds, "--seed", options.seed, "-o", path]
    command = [str(part) for part in (options.roster, "solve", trial.model, *flags)]
    began = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        log = child.stderr.read().decode() if child.stderr else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    took = time.monotonic() - began
    if child.returncode not in (0, 4):
        raise Mismatch(f"`roster solve` exited with {child.returncode}\n{log}")
    result = json.loads(path.read_text(encoding="utf-8"))
    cost, bound = result["cost"], result["bound"]
    if cost is not None:
        for assignment in result["assignments"]:
            assignment["staff"] = names.get(assignment["staff"], assignment["staff"])
        path.write_text(json.dumps(result), encoding="utf-8")
        expect("the judge's cost and legality", trial.judge(path), (cost, True))
    if instance.cost is not None and bound > instance.cost:
        raise Mismatch(f"the bound {bound} lies above the known cost {instance.cost}")
    if cost is not None and cost < (instance.lower or 0):
        raise Mismatch(f"the cost {cost} lies below the known bound {instance.lower}")
    if took > seconds + max(1, 0.02 * seconds):
        raise Mismatch(f"it took {took:.1f} s with a limit of {seconds:g} s")
    shown = [Moment(float(t), int(c) if c else None, int(b)) for t, c, b in PROGRESS.findall(log)]
    # Linux counts in KiB, and macOS in bytes.
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    limits = [limit for limit in PEER_SECONDS if limit <= seconds and options.peer]
    rivals = [peer(options, instance, it) for it in limits if re.fullmatch(PEER, instance.name)]
    course = [*shown, Moment(min(took, seconds), cost, bound)]
    return Run(instance.name, instance.cost, peak / 1e6, course, rivals)


def peer(options: argparse.Namespace, instance: Instance, seconds: float) -> Moment:
    named = instance.name if instance.family == "inrc2" else instance.files()[0]
    script = options.folder / "peers" / "cpsat.py"
    command = [str(part) for part in (options.peer, script, instance.family, named, seconds)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Mismatch(f"CP-SAT exited with {done.returncode}\n{done.stderr}")
    result = json.loads(done.stdout)
    return Moment(seconds, result["cost"], result["bound"])


def report(run: Run) -> Iterator[str]:
    yield f"{run.instance:26}" + "".join(f"{cell:>8}" for cell in run.cells())
    for theirs in run.peer:
        ours = run.at(theirs.seconds)
        verdict = "  BEHIND" if ours.is_behind(theirs) else ""
        yield f"  at {theirs.seconds:g} s: {ours}; CP-SAT: {theirs}{verdict}"


def summary(name: str, runs: list[Run]) -> str:
    proofs = [seconds for run in runs if (seconds := run.proof()) is not None]
    overs = [over for run in runs if (over := run.over()) is not None]
    words = f"{name}: {len(overs)} of {len(runs)} with a roster, {len(proofs)} proven"
    if proofs:
        words += f" (mean {statistics.mean(proofs):.1f} s, longest {max(proofs):.1f} s)"
    if overs:
        words += f"; over: mean {statistics.mean(overs):.2%}, most {max(overs):.2%}"
    return words


def chosen(options: argparse.Namespace, names: str) -> Iterator[Instance]:
    for instance in instances(options.data):
        wanted = all(re.fullmatch(it, instance.name) for it in (names, options.only))
        if not wanted or instance.cost is None:
            continue
        if not options.other_weeks:
            yield instance
        elif instance.family == "inrc2":
            yield other_weeks(instance)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--set", choices=["quick", "full", *SETS], default="quick")
    parser.add_argument("--only", default=".*", help="a regular expression for instances to keep")
    parser.add_argument("--seconds", type=float, help="replaces the set's time limit")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shuffle", action="store_true", help="shuffle and rename the people")
    parser.add_argument("--other-weeks", action="store_true", help="use other INRC-II weeks")
    parser.add_argument("--peer", metavar="PYTHON", help="also run CP-SAT, with this interpreter")
    parser.add_argument("--save", metavar="FILE", type=Path, help="add each run to this file")
    parser.add_argument("--roster", default="target/release/roster", help="the binary to time")
    options = parser.parse_args()
    if not (options.data / "best-known.tsv").is_file():
        parser.error(f"there is no best-known.tsv in {options.data}")
    options.folder, options.time_limit = options.data.resolve().parent, 0
    return options


def main() -> int:
    options = arguments()
    sets = {"quick": (QUICK, QUICK_SECONDS), **SETS}
    print(f"{'':26}", *(f"{heading:>8}" for heading in HEADINGS), sep="")
    summaries, failures = [], 0
    for name in SETS if options.set == "full" else [options.set]:
        seconds, runs = options.seconds or sets[name][1], []
        for instance in chosen(options, sets[name][0]):
            try:
                with tempfile.TemporaryDirectory() as scratch:
                    runs.append(measure(Trial(options, instance, Path(scratch)), seconds))
            except Mismatch as error:
                print(f"{instance.name:26}FAILED: {error}", flush=True)
                failures += 1
                continue
            print(*report(runs[-1]), sep="\n", flush=True)
            if options.save:
                record = {"format": FORMAT, "set": name, "limit": seconds}
                with options.save.open("a", encoding="utf-8") as file:
                    print(json.dumps(record | dataclasses.asdict(runs[-1])), file=file)
        summaries.append(summary(f"{name}, {seconds:g} s each", runs))
    print("", *summaries, sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
