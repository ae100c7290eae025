"""Designed shifts with breaks and departments, read back from every format."""

import json
from pathlib import Path
from typing import Any

import browser
import readers
from samples import AWKWARD_NAMES, equal, score
from timed import DATES, HORIZON, Duty, Part, instant, span, wall

DEPARTMENTS = ["<i>Till", "=Stock"]
SKILLS = ", ".join(map(json.dumps, DEPARTMENTS))
NAMES = [*AWKWARD_NAMES, "Temps 1"]
STAFF = "\n".join(
    f"staff {json.dumps(name, ensure_ascii=False)} skills {SKILLS}" for name in AWKWARD_NAMES
)
MODEL = f"""language 1
{HORIZON}
period 15min
skill {SKILLS}
shift Duty {{ starts 00:00..23:45; works 6h..8h breaks 30min }}
{STAFF}
pool Temps up to 5 skills {SKILLS}
for everyone {{ pay 1 per 15min; pay 9 for longer_than(8h) }}
prefer cover(work as "<i>Till") in 3..4 during 08:00-20:00 cost 5
"""


def duties() -> list[Duty]:
    """Each starts an hour after the last, so some run through the change of the clocks."""
    made = []
    for row, name in enumerate(NAMES):
        for day in range(len(DATES)):
            start = 1440 * day + 60 * (6 + row) + 15
            pause, end = start + 240, start + 390 + 60 * (row % 3)
            parts = [
                Part("work", start, pause, DEPARTMENTS[row % 2]),
                Part("break", pause, pause + 30, None),
                Part("work", pause + 30, end, DEPARTMENTS[day % 2]),
            ]
            made += [Duty(name, day, start, end, parts)] if (row + day) % 4 else []
    return made


def check_grids(folder: Path, given: list[Duty]) -> None:
    rows = {name: [name, *("" for _ in DATES)] for name in NAMES}
    for duty in given:
        pieces = [f"{span(it.start, it.end, '-')} ({it.at})" for it in duty.parts if it.at]
        rows[duty.name][1 + duty.day] = ", ".join(pieces)
    equal(readers.read_csv(folder)[2:], list(rows.values()), "the CSV grid of designed shifts")
    sheet: list[Any] = list(readers.read_workbook(folder)["Roster"].values)
    for (name, expected), row in zip(rows.items(), sheet[3:], strict=False):
        texts = [(cell or "").replace("\n", " ") for cell in row[: len(expected)]]
        hours = sum(duty.hours() for duty in given if duty.name == name)
        equal([*texts, row[len(expected)]], [*expected, hours], "a row of designed shifts")


def check_lists(folder: Path, given: list[Duty]) -> None:
    book = readers.read_workbook(folder)
    parts = [(duty.name, part) for duty in given for part in duty.parts]
    equal(
        [(row[0], *row[3:7]) for row in book["Times"].values][1:],
        [(name, it.kind.title(), it.at, wall(it.start), wall(it.end)) for name, it in parts],
        "the sheet of times",
    )
    periods = [range(it.start, it.end, 15) for _, it in parts if it.at == DEPARTMENTS[0]]
    there = [wall(start) for starts in periods for start in starts]
    cover: list[Any] = list(book["Cover by period"].values)[1:]
    equal(
        {row[0]: row[1] for row in cover if row[1]},
        {start: there.count(start) for start in there},
        "the cover by period",
    )


def check(roster: Path, folder: Path, chromium: str) -> None:
    given = duties()
    score(roster, folder, MODEL, [duty.assignment("Duty") for duty in given])
    check_grids(folder, given)
    check_lists(folder, given)
    _, events = readers.read_calendar((folder / "plan.ics").read_bytes())
    lines = [[f"{span(*it[1:3], '–')} {it.at or 'Break'}" for it in duty.parts] for duty in given]
    equal(
        [(event.start, event.end, str(event["DESCRIPTION"]).split("\n")) for event in events],
        [(instant(it.start), instant(it.end), text) for it, text in zip(given, lines, strict=True)],
        "the events of designed shifts",
    )
    page = browser.read_page(chromium, folder)
    tooltips = [value.split("\n")[1:] for name, value in page.attributes if name == "title"]
    equal([text for text in lines if text not in tooltips], [], "duties not in the timeline")
