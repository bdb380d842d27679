"""A rotated frame within the unit sphere, seen from the first octant with z up."""

from __future__ import annotations

import math
from collections.abc import Sequence

from quatcli.display.plots.figure import Curve, Figure, Point

_AZIMUTH, _ELEVATION = math.radians(30), math.radians(22)
_REACH = 1.25
_ORIGIN = (0.0, 0.0)


def _projected(point: Sequence[float], length: float = 1) -> Point:
    x, y, z = (length * part for part in point)
    near = x * math.cos(_AZIMUTH) + y * math.sin(_AZIMUTH)
    across = y * math.cos(_AZIMUTH) - x * math.sin(_AZIMUTH)
    return across, z * math.cos(_ELEVATION) - near * math.sin(_ELEVATION)


def frame_figure(path: Sequence[Point], last: Point, title: str) -> Figure:
    """Each point holds the three turned axes, one after another. `last` is drawn in full."""
    circle = [(math.cos(math.tau * n / 120), math.sin(math.tau * n / 120)) for n in range(121)]
    curves = [Curve(circle, -1), Curve([_projected((*x, 0)) for x in circle], -1)]
    fixed = [[float(i == j) for j in range(3)] for i in range(3)]
    curves += [Curve([_ORIGIN, _projected(axis)], -1) for axis in fixed]
    marks = [(_projected(axis, 1.1), letter) for axis, letter in zip(fixed, "xyz", strict=True)]
    for pen, letter in enumerate("xyz"):
        part = slice(3 * pen, 3 * pen + 3)
        curves.append(Curve([_projected(point[part]) for point in path], pen))
        tip = ", ".join(f"{round(x, 3) + 0.0:g}" for x in last[part])
        curves.append(Curve([_ORIGIN, _projected(last[part])], pen, f"{letter}' = [{tip}]"))
        marks.append((_projected(last[part], 1.22), letter + "'"))
    span = (-_REACH, _REACH)
    return Figure(curves, (span, span), title, marks=marks, bare=True)
