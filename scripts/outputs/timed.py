"""Duties with times of their own, and what every sample of them checks."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, NamedTuple

from readers import ZONE

# The clocks go forward in the night after day 1.
HORIZON = 'horizon 2027-03-26..2027-03-29 zone "Europe/Amsterdam"'
DATES = [date(2027, 3, 26) + timedelta(days=day) for day in range(4)]


def instant(minutes: int) -> datetime:
    return datetime.combine(DATES[0], time(), ZONE).astimezone(UTC) + timedelta(minutes=minutes)


def wall(minutes: int) -> datetime:
    """What the calendar and the clock show."""
    return instant(minutes).astimezone(ZONE).replace(tzinfo=None)


def span(start: int, end: int, dash: str) -> str:
    return f"{wall(start):%H:%M}{dash}{wall(end):%H:%M}"


class Part(NamedTuple):
    kind: str
    start: int
    end: int
    at: str | None


@dataclass
class Duty:
    name: str
    day: int
    start: int
    end: int
    parts: list[Part]

    def assignment(self, shift: str) -> dict[str, Any]:
        times = {"start": self.start, "end": self.end, "parts": [it._asdict() for it in self.parts]}
        return {"staff": self.name, "day": self.day, "shift": shift, **times}

    def hours(self) -> float:
        unpaid = sum(part.end - part.start for part in self.parts if part.kind == "break")
        return (self.end - self.start - unpaid) / 60
