#!/usr/bin/env python3
"""Times `roster solve` on the benchmarks, with default settings and two threads.

DATA holds the instances and best-known.tsv. The judge, and the CP-SAT model for --peer, lie beside
it in `judge/` and `peers/`. Every roster is judged. The run fails if the judge disagrees, if a
bound lies above a known cost, if a cost lies below a known bound, or if a time limit is overrun by
more than a second and more than 2%.

Times are seconds from the start of the command. "1%" is when the cost came within 1% of the best
known, and "target" when it met the target that sets.py gives. Both are read from the progress
lines, and so up to a second late.
"""

import argparse
import dataclasses
import itertools
import json
import os
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from runs import HEADINGS, Moment, Run, report, summary
from sets import NURSES, QUICK, SETS, Group
from trials import Instance, Mismatch, Trial, expect, instances

# The instances on which CP-SAT runs, and its time limits.
PEER = (
    r"Instance([478]|1[2359]|2[012])|n030w4_1_6-2-9-1|n120w4_1_4-6-2-6"
    r"|n030w8_1_2-7-0-9-3-6-0-6"
)
PEER_SECONDS = (10, 60)
PROGRESS = re.compile(r" *([\d.]+) s +(?:cost (\d+)|no roster yet) +bound (\d+)")
FORMAT = 1  # of the file that --save writes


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


def follow(command: list[str], enough: Callable[[Moment], bool]) -> tuple[list[Moment], float]:
    """Runs a search, and interrupts it once it has shown enough. Returns that, and its peak MB."""
    shown, log, interrupted = [], "", False
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        for line in map(bytes.decode, child.stderr or ()):
            log += line
            if found := PROGRESS.match(line):
                cost = int(found[2]) if found[2] else None
                shown.append(Moment(float(found[1]), cost, int(found[3])))
                if not interrupted and enough(shown[-1]):
                    # `send_signal` might reap the child, and its memory would be lost.
                    os.kill(child.pid, signal.SIGINT)
                    interrupted = True
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in (0, 4):
        raise Mismatch(f"`roster solve` exited with {child.returncode}\n{log}")
    # Linux counts in KiB, and macOS in bytes.
    return shown, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def measure(trial: Trial, group: Group, seconds: float) -> Run:
    path, options, instance = trial.scratch / "result.json", trial.options, trial.instance
    shuffled = options.shuffle and re.fullmatch(NURSES, instance.family)
    names = disguise(trial.model, options.seed) if shuffled else {}
    flags = [*trial.tables, "--threads", 2, "--time-limit", seconds, "--seed", options.seed]
    if options.to_target and group.above_bound:
        flags += ["--gap", 100 * group.above_bound / (1 + group.above_bound)]

    def on_target(moment: Moment) -> bool:
        return group.is_met(moment.cost, moment.bound, instance.cost)

    command = [str(part) for part in (options.roster, "solve", trial.model, *flags, "-o", path)]
    began = time.monotonic()
    shown, megabytes = follow(command, lambda moment: options.to_target and on_target(moment))
    took = time.monotonic() - began
    result = json.loads(path.read_text(encoding="utf-8"))
    cost, bound = result["cost"], result["bound"]
    if cost is not None:
        for assignment in result["assignments"]:
            assignment["staff"] = names.get(assignment["staff"], assignment["staff"])
        path.write_text(json.dumps(result), encoding="utf-8")
        expect("the judge's cost and legality", trial.judge(path), (cost, True))
    highest = max([bound, *(moment.bound for moment in shown)])
    for known in (instance.cost, cost):
        if known is not None and highest > known:
            raise Mismatch(f"the bound {highest} lies above the known cost {known}")
    if cost is not None and cost < (instance.lower or 0):
        raise Mismatch(f"the cost {cost} lies below the known bound {instance.lower}")
    if took > seconds + max(1, 0.02 * seconds):
        raise Mismatch(f"it took {took:.1f} s with a limit of {seconds:g} s")
    limits = [limit for limit in PEER_SECONDS if limit <= seconds and options.peer]
    rivals = [peer(options, instance, it) for it in limits if re.fullmatch(PEER, instance.name)]
    course = [*shown, Moment(min(took, seconds), cost, bound)]
    target = next((moment.seconds for moment in course if on_target(moment)), None)
    return Run(instance.name, instance.cost, megabytes, course, rivals, target)


def peer(options: argparse.Namespace, instance: Instance, seconds: float) -> Moment:
    named = instance.name if instance.family == "inrc2" else instance.files()[0]
    script = options.folder / "peers" / "cpsat.py"
    command = [str(part) for part in (options.peer, script, instance.family, named, seconds)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Mismatch(f"CP-SAT exited with {done.returncode}\n{done.stderr}")
    result = json.loads(done.stdout)
    return Moment(seconds, result["cost"], result["bound"])


def chosen(options: argparse.Namespace, groups: list[Group]) -> Iterator[tuple[Group, Instance]]:
    for group, instance in itertools.product(groups, instances(options.data)):
        wanted = all(re.fullmatch(it, instance.name) for it in (group.names, options.only))
        has_target = instance.cost is not None or group.above_bound is not None
        if not (wanted and has_target and re.fullmatch(group.families, instance.family)):
            continue
        if not options.other_weeks:
            yield group, instance
        elif instance.family == "inrc2":
            yield group, other_weeks(instance)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--set", choices=["quick", "full", *SETS], default="quick")
    parser.add_argument("--only", default=".*", help="a regular expression for instances to keep")
    parser.add_argument("--seconds", type=float, help="replaces the set's time limit")
    parser.add_argument("--to-target", action="store_true", help="stop each run at its target")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shuffle", action="store_true", help="shuffle and rename the nurses")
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
    sets = {"quick": [QUICK], **SETS}
    print(f"{'':26}", *(f"{heading:>8}" for heading in HEADINGS), sep="")
    summaries, failures = [], 0
    for name in SETS if options.set == "full" else [options.set]:
        runs = []
        for group, instance in chosen(options, sets[name]):
            seconds = options.seconds or group.seconds
            try:
                with tempfile.TemporaryDirectory() as scratch:
                    runs.append(measure(Trial(options, instance, Path(scratch)), group, seconds))
            except Mismatch as error:
                print(f"{instance.name:26}FAILED: {error}", flush=True)
                failures += 1
                continue
            print(*report(runs[-1]), sep="\n", flush=True)
            if options.save:
                record = {"format": FORMAT, "set": name, "limit": seconds}
                with options.save.open("a", encoding="utf-8") as file:
                    print(json.dumps(record | dataclasses.asdict(runs[-1])), file=file)
        limits = sorted({options.seconds or group.seconds for group in sets[name]})
        each = " or ".join(f"{limit:g}" for limit in limits)
        summaries.append(summary(f"{name}, {each} s each", runs))
    print("", *summaries, sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
