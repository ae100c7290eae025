#!/usr/bin/env python3
"""Writes a ward of any size: the rules of examples/ward, with other shifts and seeded tables.

The targets ask for the hours that the contracts hold once leave is taken off, and for a little
under half of the staff on each weekend. The minima are about 70% of the targets.
"""

import argparse
import csv
import random
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "ward"
MARCH = [date(2027, 3, 1) + timedelta(day) for day in range(31)]
FEBRUARY = [date(2027, 2, 1) + timedelta(day) for day in range(28)]
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
MOST_SHIFTS = 250

PRESENT = 0.9  # of contract hours, after leave
ON_A_WEEKEND = 0.42  # of the staff
NIGHT_SHARE = 0.2  # of a day's posts
MINIMUM = 0.7  # of the target


@dataclass(frozen=True)
class Shift:
    name: str
    start: float  # in hours, as is the rest
    length: float
    unpaid: float
    weight: int = 1  # its part of the day's or the night's posts

    @property
    def paid(self) -> float:
        return self.length - self.unpaid

    @property
    def night(self) -> bool:
        return self.start + self.length >= 26

    def declaration(self) -> str:
        def clock(hours: float) -> str:
            return f"{int(hours) % 24:02}:{round(hours % 1 * 60):02}"

        unpaid = f" unpaid {round(self.unpaid * 60)}min" if self.unpaid else ""
        return f"shift {self.name} {clock(self.start)}-{clock(self.start + self.length)}{unpaid}\n"


USUAL_SHIFTS = [
    Shift("Early", 7, 8.5, 0.5, weight=5),
    Shift("Late", 14.75, 8.5, 0.5, weight=4),
    Shift("Night", 23, 8.25, 0, weight=2),
    Shift("Middle", 10, 6, 0),
    Shift("LongDay", 7, 12.5, 1, weight=2),
    Shift("LongNight", 19, 12.5, 1),
    Shift("Twilight", 17, 6, 0),
    Shift("Morning", 7.5, 5, 0),
    Shift("Office", 8.5, 8.5, 0.5),
    Shift("Afternoon", 12, 8, 0.5),
]

# Each ten people have these skills, and each thirty these contracts.
SKILLS = ["Charge", "Nurse", "Assistant", "Nurse", "Nurse"]
SKILLS += ["Charge", "Nurse", "Assistant", "Charge", "Nurse"]
CONTRACTS = {0: "Leader", 6: "Days", 8: "Nights", 12: "Days", 15: "Days", 19: "Student"}
CONTRACTS |= {23: "Days", 27: "Nights", 29: "Bank"}


@dataclass(frozen=True)
class Person:
    name: str
    contract: str
    weekly: int
    skill: str

    def row(self, rng: random.Random) -> list[object]:
        shares = self.contract in ("Rotating", "Days", "Nights")
        return [
            self.name,
            self.contract,
            self.weekly,
            "Charge, Nurse" if self.skill == "Charge" else self.skill,
            "Assistant" if self.skill == "Nurse" else "",
            rng.choice(WEEKDAYS[:5]) if shares and self.weekly <= 24 else "",
            "",
            self.weekly // 10 + rng.randint(0, 1) if shares else "",
        ]


def make_shifts(count: int, rng: random.Random) -> list[Shift]:
    others = range(len(USUAL_SHIFTS), count)
    return USUAL_SHIFTS[:count] + [
        Shift(f"Day{number + 1}", rng.randint(24, 56) / 4, rng.randint(12, 19) / 2, 0.5)
        for number in others
    ]


def make_people(count: int, rng: random.Random) -> list[Person]:
    people = []
    for number in range(count):
        contract = CONTRACTS.get(number % 30, "Rotating")
        hours = {"Student": [24], "Leader": [32, 36], "Nights": [24, 28], "Bank": [16, 24]}
        weekly = rng.choice(hours.get(contract, [20, 24, 28, 32, 32, 32, 36, 36, 36]))
        skill = "" if contract == "Student" else SKILLS[number % 10]
        people.append(Person(f"Person {number + 1}", contract, weekly, skill))
    return people


def divide(posts: float, shifts: Sequence[Shift]) -> dict[Shift, int]:
    """Whole posts for each shift, by rounding the running total."""
    weights = {night: sum(s.weight for s in shifts if s.night == night) for night in (False, True)}
    share, total = {}, 0.0
    for shift in shifts:
        part = NIGHT_SHARE if shift.night else 1 - NIGHT_SHARE
        before, total = total, total + posts * part * shift.weight / weights[shift.night]
        share[shift] = round(total) - round(before)
    return share


def make_demand(
    people: Sequence[Person], shifts: Sequence[Shift]
) -> list[tuple[Shift, str, int, int]]:
    """The target for each shift and skill, on a weekday and in the weekend."""
    typical = sum(shift.paid * posts for shift, posts in divide(1000, shifts).items()) / 1000
    # A quarter of the charge nurses' time goes to the posts of a nurse.
    sources = {"Charge": {"Charge": 0.75}, "Nurse": {"Charge": 0.25, "Nurse": 1}}
    sources["Assistant"] = {"Assistant": 1}
    demand = []
    for skill, parts in sources.items():
        staff = [(p, parts.get(p.skill, 0)) for p in people if p.contract != "Bank"]
        duties = PRESENT * sum(person.weekly * part for person, part in staff) / typical
        quiet = ON_A_WEEKEND * sum(part for person, part in staff if person.contract != "Leader")
        weekday, weekend = divide((duties - 2 * quiet) / 5, shifts), divide(quiet, shifts)
        demand += [(shift, skill, weekday[shift], weekend[shift]) for shift in shifts]
    return demand


def make_leave(people: Sequence[Person], rng: random.Random) -> Iterable[list[object]]:
    for person in people:
        if person.contract in ("Student", "Leader", "Bank") or rng.random() > 0.6:
            continue
        kind, days = rng.choice(
            [("Course", 1), ("Course", 2), ("Sick", 4), ("Vacation", 4)]
            + [("Vacation", 7), ("Vacation", 7), ("Vacation", 14)]
        )
        first = rng.randrange(1, len(MARCH) - days + 1)
        paid = days if kind == "Course" else round(person.weekly * days / 56)
        yield [person.name, kind, MARCH[first], MARCH[first + days - 1], paid]


def make_wishes(
    count: int, people: Sequence[Person], shifts: Sequence[Shift], rng: random.Random
) -> Iterable[list[object]]:
    """Most are for a day off, and a weekend is asked for twice as often as another day."""
    days = MARCH + [day for day in MARCH if day.weekday() >= 5]
    for _ in range(count):
        person = rng.choice(people)
        wish = "off" if rng.random() < 0.75 else rng.choice(allowed(person, shifts)).name
        yield [person.name, rng.choice(days), wish, rng.choice([1, 1, 2, 2, 3])]


def allowed(person: Person, shifts: Sequence[Shift]) -> list[Shift]:
    if person.contract in ("Rotating", "Bank"):
        return list(shifts)
    return [shift for shift in shifts if shift.night == (person.contract == "Nights")]


def write_table(path: Path, header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def write_grid(
    path: Path,
    days: Sequence[date],
    people: Sequence[Person],
    shifts: Sequence[Shift],
    rng: random.Random,
) -> None:
    """Blocks of work and rest for each person, which pay no heed to cover or leave."""
    rows = [["", *(WEEKDAYS[day.weekday()] for day in days)]]
    for person in people:
        choices = allowed(person, shifts)
        skill = f" ({person.skill})" if person.skill in ("Charge", "Nurse") else ""
        cells = [""] * rng.randrange(5)
        while len(cells) < len(days):
            [shift] = rng.choices(choices, [shift.weight for shift in choices])
            cells += [shift.name + skill] * rng.randint(2, 4) + [""] * rng.randint(2, 4)
        cells = cells[: len(days)]
        # A single night would have to go on, perhaps into a fixed day off.
        if not cells[-2]:
            cells[-1] = ""
        rows.append([person.name, *cells])
    write_table(path, ["Name", *days], rows)


def model(shifts: Sequence[Shift], shared_nights: int) -> str:
    text = (EXAMPLE / "ward.roster").read_text(encoding="utf-8")
    for old, new in [
        (r"a medical ward with \d+ staff", "a generated ward"),
        (r"(^shift .*\n)+", "".join(shift.declaration() for shift in shifts)),
        (r"(?<=^let shared_nights = )\d+", str(shared_nights)),
    ]:
        text, found = re.subn(old, new, text, flags=re.MULTILINE)
        if found != 1:
            raise SystemExit(f"the example ward has {found} matches of `{old}`, and not one")
    return text


def generate(folder: Path, staff: int, shift_types: int, wishes: int, seed: int) -> None:
    """Also writes draft.csv, a roster to score that is not meant to be legal."""
    rng = random.Random(seed)
    shifts, people = make_shifts(shift_types, rng), make_people(staff, rng)
    demand = make_demand(people, shifts)
    nights = [(shift, 5 * busy + 2 * quiet) for shift, _, busy, quiet in demand if shift.night]
    posts = sum(count for _, count in nights)
    hours = sum(shift.paid * count for shift, count in nights)
    taken = PRESENT * sum(person.weekly for person in people if person.contract == "Nights")
    # A student's mentor is the charge nurse on days who is four places up the list.
    pairs = [(p, people[number - 4]) for number, p in enumerate(people) if not p.skill]
    mentors = {mentor for _, mentor in pairs}
    tables: dict[str, Iterable[Sequence[object]]] = {
        "month": [[MARCH[0], MARCH[-1]]],
        "staff": [person.row(rng) for person in people],
        "demand": [
            [shift.name, skill, round(MINIMUM * busy), busy, round(MINIMUM * quiet), quiet]
            for shift, skill, busy, quiet in demand
        ],
        "leave": list(make_leave([person for person in people if person not in mentors], rng)),
        "mentors": [[student.name, mentor.name] for student, mentor in pairs],
        "agreed": [[p.name, MARCH[8], "Early"] for p in people if p.contract == "Leader"],
    }

    folder.mkdir(parents=True, exist_ok=True)
    shared = max(0, round(posts * (1 - taken / hours))) if posts else 0
    (folder / "ward.roster").write_text(model(shifts, shared), encoding="utf-8")
    write_grid(folder / "history.csv", FEBRUARY, people, shifts, rng)
    write_grid(folder / "draft.csv", MARCH, people, shifts, rng)
    # Last, so that their number changes nothing else.
    tables["wishes"] = make_wishes(wishes, people, shifts, rng)
    for name, rows in tables.items():
        with (EXAMPLE / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            header = [column for column in next(csv.reader(file)) if column != "Note"]
        write_table(folder / f"{name}.csv", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write ward.roster and its tables")
    parser.add_argument("--people", type=int, default=100, help="30 or more (default: 100)")
    parser.add_argument("--shifts", type=int, default=10, help="kinds of shift (default: 10)")
    parser.add_argument("--wishes", type=int, help="rows of wishes.csv (default: 3 a person)")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    wishes = 3 * args.people if args.wishes is None else args.wishes
    if args.people < 30 or not 3 <= args.shifts <= MOST_SHIFTS or wishes < 0:
        parser.error(f"a ward has 30 people or more, 3 to {MOST_SHIFTS} shifts, 0 wishes or more")
    if args.folder.exists() and (not args.folder.is_dir() or any(args.folder.iterdir())):
        parser.error(f"{args.folder} exists, and is not an empty folder")
    generate(args.folder, args.people, args.shifts, wishes, args.seed)


if __name__ == "__main__":
    main()
