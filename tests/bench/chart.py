"""Draws each query's time in every engine, one panel to a suite."""

from pathlib import Path
from typing import Any

import matplotlib  # type: ignore[import]
from matplotlib.figure import Figure  # type: ignore[import]
from matplotlib.lines import Line2D  # type: ignore[import]

from workers import Runs

# Shapes differ as well as colours, for those who cannot tell the colours apart.
MARKS = {"viewgate": ("o", "#0072b2"), "pugixml": ("s", "#d55e00"), "libxml2": ("D", "#e69f00"),
         "Saxon-HE": ("^", "#009e73"), "BaseX": ("v", "#cc79a7"), "JAXP": ("P", "#555555")}
INCHES_PER_ROW = 0.24


def draw_panel(axes: Any, title: str, runs: Runs) -> None:
    names = list(runs["viewgate"].results)
    for engine, (marker, colour) in MARKS.items():
        for row, result in enumerate(runs[engine].results.values()):
            axes.plot(1e3 * result.seconds, row, marker=marker, color=colour, markersize=6,
                      markerfacecolor="none" if result.capped else colour, alpha=0.9)
    axes.set_title(title, loc="left", fontweight="bold", fontsize=10)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,g}")
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(which="both", length=0, labelbottom=True)
    axes.grid(color="#e4e4e4")
    axes.spines[:].set_visible(False)


def draw(panels: dict[str, Runs], path: Path) -> None:
    """The suffix of `path` picks the format."""
    matplotlib.rcParams.update({"font.size": 9, "svg.hashsalt": "viewgate"})
    rows = [len(runs["viewgate"].results) + 2 for runs in panels.values()]
    figure = Figure(figsize=(8.5, 0.8 + INCHES_PER_ROW * sum(rows)), layout="constrained")
    grid = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=rows)[:, 0]
    for axes, (title, runs) in zip(grid, panels.items()):
        draw_panel(axes, title, runs)
    grid[-1].set_xlabel("milliseconds a query, on a logarithmic scale; "
                        "a hollow mark was stopped at the time cap")
    keys = [Line2D([], [], marker=marker, color=colour, linestyle="", label=engine)
            for engine, (marker, colour) in MARKS.items()]
    grid[0].legend(handles=keys, ncols=len(keys), frameon=False, loc="lower center",
                   bbox_to_anchor=(0.5, 1.1))
    figure.savefig(path, metadata={"Date": None})
