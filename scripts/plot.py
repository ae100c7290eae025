#!/usr/bin/env python3
"""Draws cost and bound against time, from the runs that `benchmark.py --save` wrote."""

import argparse
import json
from pathlib import Path
from typing import Any

from benchmark import FORMAT
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

PANELS = {
    "inrc2-4": "INRC-II, four weeks",
    "inrc2-8": "INRC-II, eight weeks",
    "nrp-middle": "NRP 8, 9, 13, 15, 18, 19",
    "nrp-large": "NRP 20 to 24",
}
COLOURS = {"cost": "#1f5fa8", "bound": "#2a8a5a", "peer": "#c8501e"}
SECONDS = [1, 3, 10, 30, 100, 300]
PERCENTS = [-100, -10, -1, 0, 1, 10, 100]


def draw(axes: Axes, run: dict[str, Any]) -> None:
    def points(moments: list[dict[str, Any]], key: str) -> tuple[list[float], list[float]]:
        known = [moment for moment in moments if moment[key] is not None]
        above = [100 * (moment[key] / run["known"] - 1) for moment in known]
        return [max(moment["seconds"], 0.1) for moment in known], above

    course = [*run["course"], run["course"][-1] | {"seconds": run["limit"]}]
    for key, marker in (("cost", "v"), ("bound", "^")):
        axes.step(*points(course, key), where="post", color=COLOURS[key], alpha=0.6, linewidth=1)
        axes.plot(*points(run["peer"], key), marker, color=COLOURS["peer"], markersize=5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", metavar="RUNS", type=Path)
    parser.add_argument("picture", metavar="PICTURE", type=Path, help="an .svg or .png file")
    options = parser.parse_args()
    runs = [json.loads(line) for line in options.runs.read_text(encoding="utf-8").splitlines()]
    if any(run["format"] != FORMAT for run in runs):
        parser.error(f"{options.runs} is in another format; run the benchmark again")

    rcParams.update({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "roster"})
    figure = Figure(figsize=(9, 6.5), layout="constrained")
    for number, (name, title) in enumerate(PANELS.items()):
        axes = figure.add_subplot(2, 2, number + 1, title=title, xscale="log")
        for run in runs:
            if run["set"] == name and run["known"]:
                draw(axes, run)
        axes.set_yscale("symlog", linthresh=1)
        axes.set_xticks(SECONDS, map(str, SECONDS))
        axes.set_yticks(PERCENTS, [f"{percent}%" for percent in PERCENTS])
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set(xlim=(1, 300), ylim=(-130, 900))
        axes.grid(alpha=0.25)
    figure.supxlabel("Seconds", fontsize=10)
    figure.supylabel("Above the best known cost", fontsize=10)
    keys = [
        Line2D([], [], color=COLOURS["cost"], label="Roster's cost, a line for each instance"),
        Line2D([], [], color=COLOURS["bound"], label="Roster's bound"),
        Line2D([], [], color=COLOURS["peer"], marker="v", linestyle="", label="CP-SAT's cost"),
        Line2D([], [], color=COLOURS["peer"], marker="^", linestyle="", label="CP-SAT's bound"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(options.picture, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
