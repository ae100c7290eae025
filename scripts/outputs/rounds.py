"""Rounds of visits, read back from every format."""

import json
from pathlib import Path
from typing import Any

import browser
import readers
from samples import AWKWARD_NAMES, equal, score
from timed import DATES, HORIZON, Duty, Part, instant, span, wall

NURSES = AWKWARD_NAMES[:3]
CLIENTS = AWKWARD_NAMES[3:]
QUOTED = {name: json.dumps(name, ensure_ascii=False) for name in AWKWARD_NAMES}
# The others are missed on each day.
MADE = CLIENTS[:-3]
DECLARED = "\n".join(
    [f"staff {QUOTED[name]}" for name in NURSES]
    + [f"place {QUOTED[it]} at {at * 7 % 20}, {at * 5 % 13}" for at, it in enumerate(CLIENTS)]
    + [f"visit {QUOTED[name]} lasts 45min cost 99" for name in CLIENTS]
)
MODEL = f"""language 1
{HORIZON}
round Round {{ works 2h..6h breaks 30min }}
place Office at 10, 6
speed 1 per 1min
{DECLARED}
for everyone {{ base Office; pay 1 per 1min }}
"""


def duties() -> list[Duty]:
    """Three visits each. The first nurse's rounds are at the hour when the clocks change."""
    made = []
    for row, name in enumerate(NURSES):
        for day in range(len(DATES)):
            start = 1440 * day + 70 + 300 * row
            clients = [MADE[(3 * row + day + stop) % len(MADE)] for stop in range(3)]
            starts = [start + 30, start + 140, start + 220]
            parts = [Part("visit", at, at + 45, it) for at, it in zip(starts, clients, strict=True)]
            parts.insert(1, Part("break", start + 75, start + 105, clients[0]))
            made.append(Duty(name, day, start, start + 300, parts))
    return made


def cell(duty: Duty) -> str:
    stops = [
        f"{wall(it.start):%H:%M} {it.at if it.kind == 'visit' else it.kind}" for it in duty.parts
    ]
    return ", ".join([span(duty.start, duty.end, "-"), *stops])


def check(roster: Path, folder: Path, chromium: str) -> None:
    given = duties()
    result = score(roster, folder, MODEL, [duty.assignment("Round") for duty in given])
    equal(result["status"], "feasible", "the status of the rounds")
    rows = [[name, *(cell(it) for it in given if it.name == name)] for name in NURSES]
    equal(readers.read_csv(folder)[2:], rows, "the CSV grid of rounds")

    visits = [(duty.name, it) for duty in given for it in duty.parts if it.kind == "visit"]
    book = readers.read_workbook(folder)
    listed: list[Any] = list(book["Visits"].values)[1:]
    equal(
        sorted((row[2], row[0], row[3], row[4]) for row in listed),
        sorted((name, it.at, wall(it.start), wall(it.end)) for name, it in visits),
        "the sheet of visits",
    )
    missed = [row[0] for row in book["Missed visits"].values][1:]
    equal(missed, CLIENTS[len(MADE) :] * len(DATES), "the sheet of missed visits")

    _, events = readers.read_calendar((folder / "plan.ics").read_bytes())
    equal(
        [(str(event["SUMMARY"]), event.start, event.end) for event in events],
        [(f"{name}: {it.at}", instant(it.start), instant(it.end)) for name, it in visits],
        "the events of visits",
    )
    equal(len({str(event["UID"]) for event in events}), len(visits), "distinct event IDs")

    attributes = browser.read_page(chromium, folder).attributes
    counts = [attributes.count(("class", it)) for it in ("map", "route", "visit", "pause")]
    equal(counts, [len(DATES), len(given), len(visits), len(given)], "what the page draws")
