"""Models and rosters to write out, and the command that writes them."""

import json
import subprocess
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

AWKWARD_NAMES = [
    "=1+1",
    "<b>",
    "+31 6",
    "@SUM(A1)",
    "'t Hart",
    'Doe, "J"; =2+2',
    "</td><script>alert(1)</script>",
    '" onmouseover="x',
    "<r>x</r>",
    "../../Ada",
    "Ada",
    "ADA",
    "CON",
    "back\\slash",
    "Zoë " + "ŵ" * 60,
]

# The clocks go forward in the night of 27 March, which is day 5.
AWKWARD = """language 1
horizon 2027-03-22..2027-04-04 zone "Europe/Amsterdam"
skill Nurse, "<i>Charge"
shift Early 07:00-15:30 unpaid 30min
shift Night 23:00-07:00
shift "=Eve" 18:00-21:00
shift Split = Early + "=Eve"
shift Course lasts 6h
leave Vacation credits 8h
{staff}
for "<b>" {{
  grant Vacation on 2027-03-31
  ## <u>A wish</u> & more
  prefer off on 2027-03-22..2027-03-28 cost 3
  prefer count(Course) >= 9 per month cost 1
}}
for everyone {{
  ## =At most two in a row
  require run(Night | Early) <= 2
}}
prefer cover(Early) >= 5 cost 7
"""

WARD = """language 1
horizon 2027-03-01..{last} zone "Europe/Amsterdam"
skill Nurse, Charge
shift Early 07:00-15:30 unpaid 30min
shift Late 14:45-23:15 unpaid 30min
shift Night 23:00-07:15 unpaid 15min
{staff}
for everyone {{
  ## No more than three weekends
  prefer weekends(work) <= 3 cost 30
}}
for "Nurse 07" {{ prefer off on 2027-03-05..2027-03-09 cost 10 }}
prefer cover(Early) in 6..7 cost 25
prefer cover(Early as Charge) >= 1 cost 25
prefer cover(Late) >= 6 cost 25
prefer cover(Night) == 6 cost 25
"""


@dataclass
class Sample:
    """A roster that `roster score` has written in every format, as `plan.*` in `folder`."""

    folder: Path
    names: list[str]
    dates: list[date]
    # The shift and the skill of each day that is not a plain day off.
    cells: dict[tuple[str, date], tuple[str, str | None]]
    several_skills: set[str]
    result: dict[str, Any]

    def text(self, name: str, day: date) -> str:
        shift, skill = self.cells.get((name, day), ("", None))
        return f"{shift} ({skill})" if skill and name in self.several_skills else shift


def equal(found: object, expected: object, what: str) -> None:
    if found != expected:
        raise SystemExit(f"{what}: found {found!r}, expected {expected!r}")


def score(roster: Path, folder: Path, model: str, assignments: list[dict[str, Any]]) -> Any:
    """Writes `plan.*` in every format, and gives the JSON result."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "ward.roster").write_text(model, encoding="utf-8")
    (folder / "given.json").write_text(json.dumps({"assignments": assignments}))
    outputs = [f"--output=plan.{kind}" for kind in ("csv", "xlsx", "ics", "html")]
    command = [str(roster), "score", "ward.roster", "given.json", "--json", *outputs]
    run = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    if run.returncode not in (0, 3):
        raise SystemExit(run.stderr.decode())
    return json.loads(run.stdout)


def _score(roster: Path, sample: Sample, model: str) -> Sample:
    assignments = [
        {"staff": name, "date": day.isoformat(), "shift": shift, "skill": skill}
        for (name, day), (shift, skill) in sample.cells.items()
    ]
    sample.result = score(roster, sample.folder, model, assignments)
    return sample


def _sample(folder: Path, names: list[str], first: date, days: int, cycle: list[str]) -> Sample:
    """Everyone works through `cycle`, each from another place. Every third has two skills."""
    dates = [first + timedelta(days=day) for day in range(days)]
    sample = Sample(folder, names, dates, {}, set(names[::3]), {})
    for row, name in enumerate(names):
        for column, day in enumerate(dates):
            if shift := cycle[(row + column) % len(cycle)]:
                sample.cells[name, day] = (shift, "Nurse")
    return sample


def _staff(sample: Sample, second_skill: str) -> str:
    return "\n".join(
        f"staff {json.dumps(name, ensure_ascii=False)} skills Nurse"
        + (f', "{second_skill}"' if name in sample.several_skills else "")
        for name in sample.names
    )


def awkward(roster: Path, folder: Path) -> Sample:
    cycle = ["Early", "Split", "Night", "", "Course", "", "=Eve"]
    sample = _sample(folder, AWKWARD_NAMES, date(2027, 3, 22), 14, cycle)
    sample.cells["=1+1", sample.dates[0]] = ("Early", "<i>Charge")
    sample.cells["<b>", date(2027, 3, 31)] = ("Vacation", None)
    sample.cells = {key: cell for key, cell in sample.cells.items() if key[0] != "CON"}
    return _score(roster, sample, AWKWARD.format(staff=_staff(sample, "<i>Charge")))


def ward(roster: Path, folder: Path, days: int) -> Sample:
    names = [f"Nurse {number:02}" for number in range(1, 31)]
    cycle = ["Early", "Early", "Late", "Late", "Night", "Night", "", "", "", ""]
    sample = _sample(folder, names, date(2027, 3, 1), days, cycle)
    for (name, day), (shift, _) in sample.cells.items():
        if shift == "Early" and name in sample.several_skills:
            sample.cells[name, day] = (shift, "Charge")
    model = WARD.format(last=sample.dates[-1], staff=_staff(sample, "Charge"))
    return _score(roster, sample, model)
