"""Judges a result against one of Solomon's routing instances. Distances and times are in tenths.

Only the order of each round's visits is read. A vehicle leaves at once, and waits where it must.
"""

import json
import math
from pathlib import Path
from typing import NamedTuple


class Site(NamedTuple):
    x: int
    y: int
    load: int
    ready: int
    due: int
    service: int

    def distance(self, other: "Site") -> int:
        return math.isqrt(100 * ((self.x - other.x) ** 2 + (self.y - other.y) ** 2))


def judge(instance: Path, customers: int, result: Path) -> tuple[int, bool]:
    """The total distance, and whether the rounds are legal."""
    lines = [line.split() for line in instance.read_text(encoding="utf-8").splitlines()]
    fleet, *rows = (words for words in lines if words and all(map(str.isdigit, words)))
    vehicles, capacity = map(int, fleet)
    depot, *others = [(row[0], Site(*map(int, row[1:]))) for row in rows[: customers + 1]]
    sites = dict(others)
    duties = json.loads(result.read_text(encoding="utf-8"))["assignments"]
    rounds = [[it["at"] for it in duty["parts"] if it["kind"] == "visit"] for duty in duties]
    each_once = sorted(name for names in rounds for name in names) == sorted(sites)
    total, legal = 0, each_once and sum(map(bool, rounds)) <= vehicles
    for names in rounds:
        stops, here, now = [sites[it] for it in names if it in sites], depot[1], 10 * depot[1].ready
        legal &= sum(stop.load for stop in stops) <= capacity
        for stop in (*stops, depot[1]):
            total += here.distance(stop)
            now = max(now + 10 * here.service + here.distance(stop), 10 * stop.ready)
            legal &= now <= 10 * stop.due
            here = stop
    return total, legal
