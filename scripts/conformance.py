#!/usr/bin/env python3
"""Checks `roster` against the public benchmarks and a judge that shares no code with it.

FOLDER holds `data/` (instances, published rosters, best-known.tsv) and `judge/judge.py`.

  scores   every instance imports and compiles, and `roster score` equals the judge on the
           published rosters, on seeded changes to them, and for whole days on a seeded random one
  optima   the smaller instances end optimal at the best known cost, and the judge agrees
  roots    the root bounds of the four-week INRC-II instances match the published ones
"""

import argparse
import copy
import csv
import json
import random
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path
from typing import Any

from trials import TABLED, Cells, Instance, Mismatch, Trial, expect, instances

OPTIMA = r"Instance([1-7]|10|11)|sprint(_late|_hidden)?\d+|n030w4_1_6-2-9-1|n040w4_2_6-1-0-6"
ROOTS = r"n\d+w4_.*"
ROOT_TOLERANCE = 0.2
CHANGES = 8  # changed copies of each published roster
DESIGNED = ("multi-activity", "bank", "departments", "home-care")
FAMILIES = ("nrp", "inrc1", "inrc2", *DESIGNED)
DAY, STEP = 1440, 15

# An assignment with its times and parts, as in a result.
Duty = dict[str, Any]


class Changer:
    """Makes seeded changes to the rosters of one imported model."""

    def __init__(self, source: str, seed: str) -> None:
        self.random = random.Random(seed)
        self.shifts = re.findall(r'^shift "?([^"\s]+)', source, re.MULTILINE)
        people = re.findall(r'^staff "?([^"\s]+)"?:.*?(?: skills (.*))?$', source, re.MULTILINE)
        self.skills = {name: skills.split(", ") for name, skills in people}
        self.staff = list(self.skills)
        first, last = re.findall(r"^horizon (.*)\.\.(.*)$", source, re.MULTILINE)[0]
        self.days = (date.fromisoformat(last) - date.fromisoformat(first)).days + 1

    def redraw(self, cells: Cells, staff: str, day: int) -> None:
        cells.pop((staff, day), None)
        if self.random.random() < 0.6:
            skill = self.random.choice(self.skills[staff]) or None
            cells[staff, day] = (self.random.choice(self.shifts), skill)

    def drawn(self) -> Cells:
        cells: Cells = {}
        for staff in self.staff:
            for day in range(self.days):
                self.redraw(cells, staff, day)
        return cells

    def changed(self, original: Cells, number: int) -> Cells:
        """Odd numbers redraw cells. Even ones swap days between two people, which keeps cover."""
        cells = dict(original)
        for _ in range(1 + number // 2):
            one, other = self.random.sample(self.staff, 2)
            day = self.random.choice([0, self.days - 1, *self.random.sample(range(self.days), 2)])
            if number % 2:
                self.redraw(cells, one, day)
                continue
            for swapped in range(day, min(self.days, day + self.random.randint(1, 7))):
                taken = [cells.pop((staff, swapped), None) for staff in (other, one)]
                cells |= {
                    (staff, swapped): cell for staff, cell in zip((one, other), taken) if cell
                }
        return cells


class Retimer:
    """Makes seeded changes to a roster of designed shifts, inside the hours that it spans."""

    def __init__(self, duties: list[Duty], trial: Trial) -> None:
        self.random, self.duties = random.Random(trial.instance.name), duties
        self.first, self.last = min(d["start"] for d in duties), max(d["end"] for d in duties)
        tasks = sorted({p["at"] for d in duties for p in d["parts"] if p.get("at")})
        self.places = {duty["staff"]: tasks for duty in duties}
        if trial.instance.family == "departments":
            with (trial.instance.files()[0] / "staff.csv").open(encoding="utf-8") as file:
                rows = csv.DictReader(file)
                self.places = {row["name"]: row["hosts"].split() for row in rows}

    def alter(self, duty: Duty, way: int) -> None:
        """Moves it, moves its end, moves a boundary in it, or ends it in another place."""
        parts, by = duty["parts"], STEP * self.random.choice([-8, -4, -2, -1, 1, 2, 4, 8])
        if way == 0:
            for part in parts:
                part["start"], part["end"] = part["start"] + by, part["end"] + by
        elif way == 1:
            parts[-1]["end"] += by
        elif way == 2 and len(parts) > 1:
            parts[0]["end"] = parts[1]["start"] = parts[0]["end"] + by
        elif places := self.places[duty["staff"]]:
            cut = parts[-1]["end"] - abs(by)
            parts.append(parts[-1] | {"start": cut, "at": self.random.choice(places)})
            parts[-2]["end"] = cut
        duty["start"], duty["end"] = parts[0]["start"], parts[-1]["end"]

    def changed(self, way: int) -> list[Duty]:
        """The roster with one duty altered, or left out if it no longer lies in its day."""
        duties = list(self.duties)
        duty = copy.deepcopy(duties.pop(self.random.randrange(len(duties))))
        self.alter(duty, way)
        inside = self.first <= duty["start"] and duty["end"] <= self.last
        whole = all(part["start"] < part["end"] for part in duty["parts"])
        return duties + [duty] * (inside and whole and duty["start"] // DAY == duty["day"])


def rerouted(rounds: list[Duty], way: int, draw: random.Random) -> list[Duty]:
    """The plan with one round retimed, cut, or given to another nurse or day."""
    rounds = copy.deepcopy(rounds)
    duty = draw.choice(rounds)
    parts, by = duty["parts"], draw.choice([1, 2, 10, 30, 60, 120])
    part = draw.choice(parts)
    if way == 0:
        duty["start"] = min(duty["start"] + draw.choice([-by, by]), parts[0]["start"])
    elif way == 1:
        duty["end"] = max(duty["end"] + draw.choice([-by, by]), parts[-1]["end"])
    elif way == 2:
        free_from = max([duty["start"]] + [p["end"] for p in parts[: parts.index(part)]])
        by = min(by, part["start"] - free_from)
        part["start"], part["end"] = part["start"] - by, part["end"] - by
    elif way == 3 and len(parts) > 1:
        parts.remove(part)
    elif way == 4:
        part["at"] = draw.choice(parts)["at"]
    else:
        busy = {r["staff"] for r in rounds if r["day"] == duty["day"]}
        duty["staff"] = draw.choice(sorted({r["staff"] for r in rounds} - busy) or [duty["staff"]])
    return rounds


def round_scores(trial: Trial) -> list[dict[str, Any]]:
    draw, results = random.Random(trial.instance.name), []
    for path in trial.instance.published():
        rounds = json.loads(path.read_text(encoding="utf-8"))["assignments"]
        results.append(trial.compare(path))
        results += [
            trial.compare_rows(rerouted(rounds, n % 6, draw), f"change{n}")
            for n in range(6 * CHANGES)
        ]
    return results


def duty_scores(trial: Trial) -> list[dict[str, Any]]:
    results = []
    for path in trial.instance.published():
        result = trial.compare(path) if trial.instance.family in TABLED else rewrite(trial, path)
        retimer = Retimer(result["assignments"], trial)
        results.append(result)
        results += [
            trial.compare_rows(retimer.changed(n % 4), f"change{n}") for n in range(4 * CHANGES)
        ]
    return results or [trial.compare_rows([], "empty")]


def rewrite(trial: Trial, path: Path) -> dict[str, Any]:
    """Scores a roster in the benchmark's own format, and writes it in that format again."""
    own = trial.scratch / "rewritten"
    result = trial.compare(path, "--format", trial.instance.family, "-o", own)
    expect("the rewritten roster", trial.judge(own), trial.judge(path))
    return result


def day_scores(trial: Trial) -> list[dict[str, Any]]:
    changer = Changer(trial.model.read_text(encoding="utf-8"), trial.instance.name)
    results = [trial.compare_cells(changer.drawn(), "random")]
    for path in trial.instance.published():
        result = rewrite(trial, path)
        cells = {(a["staff"], a["day"]): (a["shift"], a["skill"]) for a in result["assignments"]}
        results.append(result)
        results += [
            trial.compare_cells(changer.changed(cells, n), f"change{n}") for n in range(CHANGES)
        ]
    return results


def scores(trial: Trial) -> str:
    trial.roster("compile", trial.model, *trial.tables)
    seconds = time.monotonic() - trial.started
    timed = round_scores if trial.instance.family == "home-care" else duty_scores
    results = timed(trial) if trial.instance.family in DESIGNED else day_scores(trial)
    legal = sum(result["status"] == "feasible" for result in results)
    return f"imported and compiled in {seconds:.2f} s; {len(results)} rosters agree, {legal} legal"


def optima(trial: Trial) -> str:
    ours, own, cost = trial.scratch / "result.json", trial.scratch / "solution", trial.instance.cost
    result = trial.solve("-o", ours, "--format", trial.instance.family, "-o", own)
    found = (result["status"], result["cost"], result["bound"])
    expect("status, cost and bound", found, ("optimal", cost, cost))
    for solution in (ours, own):
        expect(f"the judge on {solution.name}", trial.judge(solution), (cost, True))
    return f"optimal at {cost} in {result['seconds']:.1f} s"


def roots(trial: Trial) -> str:
    result = trial.solve("--node-limit", 1, "--threads", 1)
    found, wanted = result["root_bound"], trial.instance.root
    if found is None or abs(found - wanted) > ROOT_TOLERANCE:
        raise Mismatch(f"root bound: {found}, but expected {wanted}")
    return f"root bound {found:.2f}, published {wanted}, in {result['seconds']:.2f} s"


# Each part's check, the instances that it takes, and how many run at once.
PARTS = {"scores": (scores, ".*", 2), "optima": (optima, OPTIMA, 1), "roots": (roots, ROOTS, 1)}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("part", choices=PARTS, nargs="?", default="scores")
    parser.add_argument("--roster", default="target/release/roster", help="the binary to check")
    parser.add_argument("--only", help="a regular expression for the instances to take instead")
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each search")
    options = parser.parse_args()
    check, names, workers = PARTS[options.part]
    everything = (it for it in instances(options.folder / "data") if it.family in FAMILIES)
    chosen = [it for it in everything if re.fullmatch(options.only or names, it.name)]

    def attempt(instance: Instance) -> bool:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                passed, words = True, check(Trial(options, instance, Path(scratch)))
            except (Mismatch, subprocess.TimeoutExpired) as error:
                passed, words = False, str(error)
        print(f"{'ok' if passed else 'FAILED':6} {instance.name:26} {words}\n", end="", flush=True)
        return passed

    with ThreadPoolExecutor(workers) as pool:
        passed = sum(pool.map(attempt, chosen))
    print(f"conformance: {passed} passed, {len(chosen) - passed} failed")
    return 0 if chosen and passed == len(chosen) else 1


if __name__ == "__main__":
    sys.exit(main())
