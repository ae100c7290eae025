"""The benchmarks' instances, and one of them as a model that can be scored, solved and judged."""

import argparse
import csv
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import solomon

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
TABLED = ("bank", "departments", "home-care")  # an example model reads their tables

# A person and a day, with the shift and the skill of that day.
Cells = dict[tuple[str, int], tuple[str, str | None]]


class Mismatch(Exception):
    """The product did not do what it should."""


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise Mismatch(f"{what}: {found}, but expected {wanted}")


@dataclass(frozen=True)
class Instance:
    family: str
    name: str
    folder: Path  # of its family
    cost: int | None
    lower: int | None
    root: float | None

    def files(self) -> list[Path]:
        """What `roster import` reads, or the one folder of tables."""
        if self.family in TABLED:
            return [self.folder if self.family == "bank" else self.folder / self.name]
        if self.family == "solomon":
            return [self.folder / f"{self.name.split('.')[0]}.txt"]
        if self.family != "inrc2":
            return [self.folder / f"{self.name}.{'xml' if self.family == 'inrc1' else 'txt'}"]
        base, history, weeks = self.name.split("_")
        names = [f"Sc-{base}", f"H0-{base}-{history}"]
        names += [f"WD-{base}-{week}" for week in weeks.split("-")]
        return [self.folder / base / f"{name}.txt" for name in names]

    def customers(self) -> int:
        """Of a Solomon instance."""
        return int(self.name.split(".")[1])

    def published(self) -> list[Path]:
        if self.family in TABLED:
            return sorted(self.files()[0].glob("*.json"))
        found = (self.folder / "solutions").iterdir()
        return sorted(path for path in found if path.name.split(".")[0] == self.name)


def instances(data: Path) -> Iterator[Instance]:
    with (data / "best-known.tsv").open(encoding="utf-8", newline="") as file:
        known = {
            (row["family"], row["instance"]): row for row in csv.DictReader(file, delimiter="\t")
        }
    keys = [("nrp", path.stem) for path in sorted((data / "nrp").glob("*.txt"))]
    keys += [("inrc1", path.stem) for path in sorted((data / "inrc1").glob("*.xml"))]
    keys += [key for key in known if key[0] in ("inrc2", "multi-activity", "bank", "solomon")]
    for family in ("departments", "home-care"):
        names = sorted(path.name for path in (data / family).glob("*x*"))
        keys += [(family, name) for name in sorted(names, key=lambda it: int(it.split("x")[0]))]
    for family, name in keys:
        row = known.get((family, name), {})
        cost, lower = (int(row[key]) if row.get(key) else None for key in ("cost", "lower"))
        root = float(row["root"]) if row.get("root") else None
        yield Instance(family, name, data / family, cost, lower, root)


class Trial:
    """One instance: imported to a scratch folder, or as the tables of an example."""

    def __init__(self, options: argparse.Namespace, instance: Instance, scratch: Path) -> None:
        self.options, self.instance, self.scratch = options, instance, scratch
        self.model = scratch / "model.roster"
        self.started = time.monotonic()
        self.tables: list[object] = []  # the options that name them
        if instance.family in TABLED:
            self.model = EXAMPLES / instance.family / f"{instance.family}.roster"
            self.tables = ["--data", *instance.files()]
        else:
            size = ["--customers", instance.customers()] if instance.family == "solomon" else []
            self.roster("import", instance.family, *instance.files(), *size, "-o", self.model)

    def roster(self, *arguments: object, statuses: tuple[int, ...] = (0,)) -> tuple[int, str]:
        command = [str(part) for part in (self.options.roster, *arguments)]
        patience = self.options.time_limit + 300
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=patience, check=False
        )
        if done.returncode not in statuses:
            raise Mismatch(f"`roster {arguments[0]}` exited with {done.returncode}\n{done.stderr}")
        return done.returncode, done.stdout

    def judge(self, solution: Path) -> tuple[int, bool]:
        """The cost, and whether the roster is legal."""
        instance = self.instance
        if instance.family == "solomon":
            return solomon.judge(instance.files()[0], instance.customers(), solution)
        named = instance.name if instance.family == "inrc2" else instance.files()[0]
        script = self.options.folder / "judge" / "judge.py"
        command = [str(part) for part in (sys.executable, script, instance.family, named, solution)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.stderr:
            raise Mismatch(f"the judge cannot read {solution.name}\n{done.stderr}")
        return int(done.stdout.split()[-1]), done.returncode == 0

    def compare(self, solution: Path, *flags: object) -> dict[str, Any]:
        """Scores a roster both ways, and returns our result."""
        flags = (*self.tables, "--json", *flags)
        status, text = self.roster("score", self.model, solution, *flags, statuses=(0, 3))
        result: dict[str, Any] = json.loads(text)
        found = (result["cost"], status == 0)
        expect(f"cost and legality of {solution.name}", found, self.judge(solution))
        expect("the violations' costs", sum(v["cost"] for v in result["violations"]), found[0])
        return result

    def compare_cells(self, cells: Cells, name: str) -> dict[str, Any]:
        rows = [
            {"staff": staff, "day": day, "shift": shift, "skill": skill}
            for (staff, day), (shift, skill) in cells.items()
        ]
        return self.compare_rows(rows, name)

    def compare_rows(self, rows: list[dict[str, Any]], name: str) -> dict[str, Any]:
        path = self.scratch / f"{name}.json"
        path.write_text(json.dumps({"assignments": rows}), encoding="utf-8")
        return self.compare(path)

    def solve(self, *flags: object) -> dict[str, Any]:
        flags = (*self.tables, "--json", "--time-limit", self.options.time_limit, *flags)
        _, text = self.roster("solve", self.model, *flags, statuses=(0, 4))
        result: dict[str, Any] = json.loads(text)
        return result
