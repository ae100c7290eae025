"""The course of one timed run, and how it is shown."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass

HEADINGS = ["known", "cost", "bound", "over", "gap", "first", "1%", "target", "proof", "MB"]


@dataclass(frozen=True)
class Moment:
    seconds: float
    cost: int | None
    bound: float

    def __str__(self) -> str:
        return f"cost {'-' if self.cost is None else self.cost}, bound {self.bound:.0f}"

    def is_behind(self, other: "Moment") -> bool:
        dearer = other.cost is not None and (self.cost is None or self.cost > other.cost)
        return dearer or self.bound < other.bound - 1e-6


@dataclass(frozen=True)
class Run:
    instance: str
    known: int | None
    megabytes: float
    course: list[Moment]  # the last is the result
    peer: list[Moment]
    target: float | None  # when it was met

    def at(self, seconds: float) -> Moment:
        shown = [moment for moment in self.course if moment.seconds <= seconds]
        return shown[-1] if shown else Moment(0, None, 0)

    def reached(self, cost: float) -> float | None:
        return next((m.seconds for m in self.course if m.cost is not None and m.cost <= cost), None)

    def proof(self) -> float | None:
        end = self.course[-1]
        return end.seconds if end.cost == end.bound else None

    def yardstick(self) -> float:
        """The best known cost, or without one the bound."""
        return self.course[-1].bound if self.known is None else self.known

    def over(self) -> float | None:
        cost = self.course[-1].cost
        return None if cost is None else (cost - self.yardstick()) / max(self.yardstick(), 1)

    def cells(self) -> list[str]:
        end = self.course[-1]
        gap = None if end.cost is None else (end.cost - end.bound) / max(end.cost, 1)
        first, close = self.reached(float("inf")), self.reached(1.01 * self.yardstick())
        columns: list[tuple[float | None, str]] = [
            *((number, ".0f") for number in (self.known, end.cost, end.bound)),
            *((share, ".2%") for share in (self.over(), gap)),
            *((seconds, ".1f") for seconds in (first, close, self.target, self.proof())),
            (self.megabytes, ".0f"),
        ]
        return ["-" if value is None else format(value, form) for value, form in columns]


def report(run: Run) -> Iterator[str]:
    yield f"{run.instance:26}" + "".join(f"{cell:>8}" for cell in run.cells())
    for theirs in run.peer:
        ours = run.at(theirs.seconds)
        verdict = "  BEHIND" if ours.is_behind(theirs) else ""
        yield f"  at {theirs.seconds:g} s: {ours}; CP-SAT: {theirs}{verdict}"


def summary(name: str, runs: list[Run]) -> str:
    proofs = [seconds for run in runs if (seconds := run.proof()) is not None]
    overs = [over for run in runs if (over := run.over()) is not None]
    met = sum(run.target is not None for run in runs)
    words = f"{name}: {len(overs)} of {len(runs)} with a roster, {met} on target"
    words += f", {len(proofs)} proven"
    if proofs:
        words += f" (mean {statistics.mean(proofs):.1f} s, longest {max(proofs):.1f} s)"
    if overs:
        words += f"; over: mean {statistics.mean(overs):.2%}, most {max(overs):.2%}"
    return words
