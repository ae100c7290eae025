#!/usr/bin/env python3
"""Staffs a call centre that never closes, with `roster` and with HiGHS, and compares the optima.

The day wraps, and shifts start in every quarter of an hour, as in the largest cases of
Titiyevska's thesis. `roster` never lists the shifts. HiGHS gets a variable for each.
The run fails unless both prove the same optimum.
"""

import argparse
import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import highspy

# Lengths are in periods.
PERIOD, PERIODS = 15, 96
STRETCH = range(5, 12)
# The amounts of work, and the breaks that go with them.
LAYOUTS = [(range(16, 21, 2), (1,)), (range(28, 37, 2), (1, 2, 1))]
FULL_TIME = 28
AGENTS, BREAK_ROOM = 200, 6
FIRST_SHIFTS, TOLERANCE = 1_000, 1e-4  # for HiGHS

# The periods of work, and those of breaks.
Shift = tuple[tuple[int, ...], tuple[int, ...]]


class Wages(NamedTuple):
    duty: int
    full_time: int  # on top
    period: int

    def of(self, shift: Shift) -> int:
        worked = len(shift[0])
        return self.duty + self.full_time * (worked >= FULL_TIME) + self.period * worked


class Case(NamedTuple):
    needs: list[int]
    wages: Wages


# In the thesis's cyclic cases every shift costs the same. Finer wages make a proof much harder.
WAGES = {"shift": Wages(1, 0, 0), "length": Wages(3, 2, 0), "period": Wages(4, 0, 1)}


def demand(seed: int) -> list[int]:
    """Quiet at night, with peaks in the late morning and the early evening."""
    noise = random.Random(seed)

    def peak(period: int, hour: float, width: float) -> float:
        return math.exp(-(((period * PERIOD / 60 - hour) / width) ** 2))

    curve = (4 + 20 * peak(at, 10.5, 3) + 14 * peak(at, 18, 2.5) for at in range(PERIODS))
    return [round(level + noise.uniform(-1.5, 1.5)) for level in curve]


def source(case: Case) -> str:
    def length(periods: int) -> str:
        return f"{periods * PERIOD}min"

    lines = ["horizon 2027-03-01..2027-03-01", f"period {length(1)} wraps", "shift Agent {"]
    lines += ["  starts 00:00..23:45", f"  stretch {length(STRETCH[0])}..{length(STRETCH[-1])}"]
    for work, breaks in LAYOUTS:
        works = f"{length(work[0])}..{length(work[-1])} every {length(work.step)}"
        lines.append(f"  works {works} breaks {', '.join(map(length, breaks))}")
    lines += ["}", f"pool Agents up to {AGENTS}"]
    forms = ["", f" for longer_than({length(FULL_TIME)})", f" per {length(1)}"]
    pays = (f"pay {amount}{form}" for amount, form in zip(case.wages, forms, strict=True) if amount)
    lines.append(f"for Agents {{ {'; '.join(pays)} }}")
    lines.append(f"require on_break(work) <= {BREAK_ROOM} during 00:00-24:00")
    for period, need in enumerate(case.needs):
        hour, minute = divmod(period * PERIOD, 60)
        lines.append(f"require cover(work) >= {need} at {hour:02}:{minute:02}")
    return "\n".join(lines) + "\n"


def shifts() -> Iterator[Shift]:
    for work, breaks in LAYOUTS:
        ways = itertools.product(STRETCH, repeat=len(breaks) + 1)
        for stretches in (way for way in ways if sum(way) in work):
            working = []
            for stretch, pause in zip(stretches, (*breaks, 0), strict=True):
                working += [True] * stretch + [False] * pause
            for start in range(PERIODS):
                spent = [(at % PERIODS, works) for at, works in enumerate(working, start)]
                yield tuple(at for at, it in spent if it), tuple(at for at, it in spent if not it)


def cost_of(duties: list[dict[str, Any]], listed: set[Shift], case: Case) -> int | None:
    """What a result's duties cost in the listed model, if they are legal there."""

    def periods(duty: dict[str, Any], kind: str) -> tuple[int, ...]:
        parts = (part for part in duty["parts"] if part["kind"] == kind)
        minutes = (at for part in parts for at in range(part["start"], part["end"], PERIOD))
        return tuple(at // PERIOD % PERIODS for at in minutes)

    chosen = [(periods(duty, "work"), periods(duty, "break")) for duty in duties]
    working, pausing = (Counter(at for shift in chosen for at in shift[side]) for side in (0, 1))
    kept = all(
        working[at] >= need and pausing[at] <= BREAK_ROOM for at, need in enumerate(case.needs)
    )
    legal = kept and listed.issuperset(chosen) and len(chosen) <= AGENTS
    return sum(map(case.wages.of, chosen)) if legal else None


def with_roster(binary: str, text: str, seconds: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / "model.roster"
        model.write_text(text, encoding="utf-8")
        flags = ["--threads", "2", "--time-limit", str(seconds), "--json", "--quiet"]
        command = [binary, "solve", str(model), *flags]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        sys.exit(f"`roster solve` exited with {done.returncode}")
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def run_highs(listed: list[Shift], case: Case, deadline: float, whole: bool) -> highspy.Highs:
    columns = [
        [*sorted(work), *sorted(PERIODS + at for at in breaks), 2 * PERIODS]
        for work, breaks in listed
    ]
    rows = [row for column in columns for row in column]
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(listed), 2 * PERIODS + 1
    model.col_cost_ = [case.wages.of(shift) for shift in listed]
    model.col_lower_, model.col_upper_ = [0] * len(listed), [AGENTS] * len(listed)
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(listed) if whole else []
    model.row_lower_ = [*case.needs, *[0] * (PERIODS + 1)]
    model.row_upper_ = [*[AGENTS] * PERIODS, *[BREAK_ROOM] * PERIODS, AGENTS]
    model.a_matrix_.start_ = [0, *itertools.accumulate(map(len, columns))]
    model.a_matrix_.index_, model.a_matrix_.value_ = rows, [1] * len(rows)
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.0))
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("mip_detect_symmetry", False)
    solver.passModel(model)
    solver.run()
    return solver


def with_highs(listed: list[Shift], case: Case, seconds: float) -> tuple[float, float]:
    """The best cost, and the bound.

    A roster costs at least the relaxation plus the reduced cost of any one of its shifts. So the
    integer search takes the shifts in order of that, until those left out cannot gain.
    """
    deadline = time.monotonic() + seconds
    relaxed = run_highs(listed, case, deadline, whole=False)
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return math.inf, 0
    cost, bound = math.inf, relaxed.getInfo().objective_function_value
    solution, dice = relaxed.getSolution(), random.Random(0)
    # Most shifts tie. Those that the relaxation uses go first, and the others in no order.
    ranks = zip(solution.col_dual, solution.col_value, listed, strict=True)
    order = sorted((round(bound + dual, 6), -used, dice.random(), it) for dual, used, it in ranks)
    count = FIRST_SHIFTS
    while bound <= cost - 1 + TOLERANCE and time.monotonic() < deadline:
        found = run_highs([it[-1] for it in order[:count]], case, deadline, whole=True).getInfo()
        left_out = order[count][0] if count < len(order) else math.inf
        cost = min(cost, found.objective_function_value)
        bound = max(bound, min(found.mip_dual_bound, left_out))
        count *= 2
    return cost, bound


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--roster", default="target/release/roster", help="the binary to time")
    parser.add_argument("--wages", choices=WAGES, default="shift", help="what is paid for")
    parser.add_argument("--seed", type=int, default=0, help="of the noise in the demand")
    parser.add_argument("--seconds", type=float, default=10, help="for roster, on two threads")
    parser.add_argument("--highs-seconds", type=float, default=300, help="on one; 0 skips it")
    parser.add_argument("--model", metavar="FILE", type=Path, help="also write the model there")
    options = parser.parse_args()
    needs, listed = demand(options.seed), sorted(set(shifts()))
    case = Case(needs, WAGES[options.wages])
    if options.model:
        options.model.write_text(source(case), encoding="utf-8")
    print(f"{len(listed):,} shifts, and {min(needs)} to {max(needs)} people needed", flush=True)

    ours = with_roster(options.roster, source(case), options.seconds)
    print(f"roster  cost {ours['cost']}, bound {ours['bound']}, in {ours['seconds']:.1f} s")
    if cost_of(ours["assignments"], set(listed), case) != ours["cost"]:
        sys.exit("FAILED: in the listed model, that roster is illegal or has another cost")
    proven = ours["status"] == "optimal"
    if options.highs_seconds:
        began = time.monotonic()
        cost, bound = with_highs(listed, case, options.highs_seconds)
        print(f"HiGHS   cost {cost:.0f}, bound {bound:.1f}, in {time.monotonic() - began:.1f} s")
        if bound > ours["cost"] + TOLERANCE or cost < ours["bound"] - TOLERANCE:
            sys.exit("FAILED: one's bound lies above the other's cost")
        proven = proven and bound > cost - 1 + TOLERANCE
    print("The optimum is proven." if proven else "FAILED: a time limit came before the proof")
    return 0 if proven else 1


if __name__ == "__main__":
    sys.exit(main())
