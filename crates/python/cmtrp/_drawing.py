"""Routes on matplotlib's axes. The way back is not drawn, since nobody waits for it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# With more, the names would hide the routes, and the legend's colours would repeat.
MOST_NAMES = 80
MOST_IN_LEGEND = 10


def draw(
    ax: Axes,
    positions: list[list[float]],
    paths: Mapping[str, list[int]],
    depots: list[int],
    skipped: list[int],
    names: Sequence[object],
    geographic: bool,
) -> None:
    """Each of `paths` begins at its depot. The last vertices may have no names."""

    def axes(vertices: list[int]) -> list[list[float]]:
        return [[positions[vertex][axis] for vertex in vertices if vertex < len(positions)] for axis in (0, 1)]

    for vehicle, path in paths.items():
        ax.plot(*axes(path), marker="o", markersize=4, linewidth=1.5, label=vehicle.replace("$", r"\$"))
    ax.plot(*axes(depots), "ks", markersize=8, label="Depot")
    if skipped:
        ax.plot(*axes(skipped), "o", color="grey", fillstyle="none", markersize=5, label="Left out")
    if len(positions) <= MOST_NAMES:
        for name, (east, north) in zip(names, positions, strict=False):
            ax.annotate(str(name), (east, north), (4, 4), textcoords="offset points", size=7, parse_math=False)
    if len(paths) <= MOST_IN_LEGEND:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    if geographic:
        ax.set(xlabel="Longitude", ylabel="Latitude")
    ax.margins(0.1)
    ax.set_aspect(1 / max(math.cos(math.radians(positions[0][1])), 0.01) if geographic else 1, adjustable="datalim")
