"""The CSV file, the workbook and the calendars, each read by a library that did not write it."""

import csv
import re
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import icalendar
import openpyxl
from samples import Sample, equal

ZONE = ZoneInfo("Europe/Amsterdam")
# Each shift's start, end and unpaid minutes, as the awkward sample declares them.
CLOCK = {
    "Early": (time(7), time(15, 30), 30),
    "Night": (time(23), time(7), 0),
    "=Eve": (time(18), time(21), 0),
}
COURSE_HOURS = 6


def duties(shift: str) -> list[str]:
    return {"Split": ["Early", "=Eve"], "": []}.get(shift, [shift])


def span(shift: str, day: date) -> tuple[date, date]:
    if shift not in CLOCK:
        return day, day + timedelta(days=1)
    start, end, _ = CLOCK[shift]
    last = day + timedelta(days=end < start)
    return (
        datetime.combine(day, start, ZONE).astimezone(UTC),
        datetime.combine(last, end, ZONE).astimezone(UTC),
    )


def totals(sample: Sample, name: str) -> list[float]:
    """Hours, nights and weekends."""
    worked = [
        (duty, day)
        for (who, day), (shift, _) in sample.cells.items()
        if who == name and shift != "Vacation"
        for duty in duties(shift)
    ]
    hours = 0.0
    for duty, day in worked:
        start, end = span(duty, day)
        clocked = duty in CLOCK
        hours += (
            (end - start) / timedelta(hours=1) - CLOCK[duty][2] / 60 if clocked else COURSE_HOURS
        )
    weekends = {day.isocalendar().week for _, day in worked if day.weekday() >= 5}
    return [hours, sum(duty == "Night" for duty, _ in worked), len(weekends)]


def read_csv(folder: Path) -> list[list[str]]:
    path = folder / "plan.csv"
    equal(path.read_bytes()[:3], b"\xef\xbb\xbf", "the CSV file's first bytes")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file, strict=True))
    formulas = [cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))]
    equal(formulas, [], "formulas in the CSV file")
    return [[cell.removeprefix("'") for cell in row] for row in rows]


def check_csv(sample: Sample) -> None:
    expected = [
        ["Name", *(day.isoformat() for day in sample.dates)],
        ["", *(f"{day:%a}" for day in sample.dates)],
        *([name, *(sample.text(name, day) for day in sample.dates)] for name in sample.names),
    ]
    equal(read_csv(sample.folder), expected, "the CSV grid")


def read_workbook(folder: Path) -> openpyxl.Workbook:
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    equal([cell.value for cell in cells if cell.data_type == "f"], [], "formulas in the workbook")
    equal(book.sheetnames[0], "Roster", "the first sheet")
    return book


def check_workbook(sample: Sample) -> None:
    book = read_workbook(sample.folder)
    _, header, _, *rows = [
        ["" if it is None else it for it in row] for row in book["Roster"].values
    ]
    dates = [datetime.combine(day, time()) for day in sample.dates]
    equal(header, ["Name", *dates, "Hours", "Nights", "Weekends"], "the workbook's header")
    for name, row in zip(sample.names, rows, strict=False):
        expected = [name, *(sample.text(name, day) for day in sample.dates), *totals(sample, name)]
        equal(row, expected, "a row of the workbook")

    empty, early, *_ = rows[len(sample.names) :]
    equal(set(empty), {""}, "the row above the totals")
    on_early = [day for (_, day), (shift, _) in sample.cells.items() if "Early" in duties(shift)]
    equal(early[:-3], ["Total Early", *map(on_early.count, sample.dates)], "the cover")
    broken: list[Any] = list(book["Broken rules"].values)[1:]
    equal(
        sorted((row[0], row[1] or "", row[5], row[7]) for row in broken),
        sorted(
            (it["rule"], it["staff"] or "", f"{it['file']}:{it['line']}", it["cost"])
            for it in sample.result["violations"]
        ),
        "the workbook's broken rules",
    )


def read_calendar(raw: bytes) -> tuple[str, list[Any]]:
    """Its name and its events."""
    lines = raw.split(b"\r\n")
    equal([line for line in lines if len(line) > 75 or b"\n" in line], [], "bad calendar lines")
    calendar: Any = icalendar.Calendar.from_ical(raw.decode())
    equal([error for part in calendar.walk() for error in part.errors], [], "calendar errors")
    equal(bool(calendar.subcomponents), True, "whether the calendar has a component")
    # The reader does not know that NAME is text, and leaves its escapes in.
    return re.sub(r"\\(.)", r"\1", str(calendar["NAME"])), calendar.walk("VEVENT")


def check_calendars(sample: Sample) -> None:
    def expected(name: str, prefix: str) -> list[tuple[str, date, date]]:
        events = []
        for day in sample.dates:
            shift = sample.cells.get((name, day), ("", None))[0]
            skill = sample.text(name, day).removeprefix(shift)
            events += [(prefix + duty + skill, *span(duty, day)) for duty in duties(shift)]
        return events

    def found(events: list[Any]) -> list[tuple[str, date, date]]:
        return [(str(event["SUMMARY"]), event.start, event.end) for event in events]

    files = sorted((sample.folder / "plan").iterdir())
    equal(len({file.name.casefold() for file in files}), len(sample.names), "calendar files")
    calendars = dict(read_calendar(file.read_bytes()) for file in files)
    for name in sample.names:
        equal(found(calendars[f"{name} (ward)"]), expected(name, ""), f"the calendar of {name}")
    _, shared = read_calendar((sample.folder / "plan.ics").read_bytes())
    everyone = [event for name in sample.names for event in expected(name, f"{name}: ")]
    equal(found(shared), everyone, "everyone's calendar")
    ids = [str(event["UID"]) for events in [shared, *calendars.values()] for event in events]
    equal(len(set(ids)), len(ids), "distinct event IDs")
