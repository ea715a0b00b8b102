"""Routes on matplotlib's axes. The way back is not drawn, since nobody waits for it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# With more, the names would hide the routes, and the legend's colours would repeat.
MOST_NAMES = 80
MOST_IN_LEGEND = 10


def draw(
    ax: Axes, positions: list[list[float]], routes: list[list[int]], names: Sequence[object], geographic: bool
) -> None:
    for vehicle, route in enumerate(routes, 1):
        x, y = zip(*(positions[vertex] for vertex in [0, *route] if vertex < len(positions)), strict=True)
        ax.plot(x, y, marker="o", markersize=4, linewidth=1.5, label=f"Vehicle {vehicle}")
    ax.plot(*positions[0], "ks", markersize=8, label="Depot")
    if len(positions) <= MOST_NAMES:
        for name, (east, north) in zip(names, positions, strict=True):
            ax.annotate(str(name), (east, north), (4, 4), textcoords="offset points", size=7, parse_math=False)
    if len(routes) <= MOST_IN_LEGEND:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    if geographic:
        ax.set(xlabel="Longitude", ylabel="Latitude")
    ax.margins(0.1)
    ax.set_aspect(1 / max(math.cos(math.radians(positions[0][1])), 0.01) if geographic else 1, adjustable="datalim")
