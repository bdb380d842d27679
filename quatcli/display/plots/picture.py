"""A figure as PNG or SVG, by Matplotlib. The same figure gives the same bytes."""

from __future__ import annotations

import math
import warnings
from io import BytesIO
from typing import Any

from quatcli.display.plots.figure import Figure, readable, strokes

FORMATS = {"png": {"Software": None}, "svg": {"Date": None, "Creator": None}}
_STYLE = {"text.parse_math": False, "svg.hashsalt": "quatcli", "axes.formatter.useoffset": False}
_FRAME_COLOURS = ("tab:red", "tab:green", "tab:blue")
_DASHES = ("-", "--", ":", "-.")


def _draw(figure: Figure, page: Any) -> None:
    axes = page.subplots()
    named = []
    for curve in figure.curves:
        style: dict[str, Any] = {"color": "0.7", "linewidth": 0.8}
        if curve.pen >= 0:
            colour = _FRAME_COLOURS[curve.pen] if figure.bare else f"C{curve.pen % 10}"
            style = {"color": colour, "linestyle": _DASHES[curve.pen // 10 % len(_DASHES)]}
        parts = list(strokes(curve, figure.window))
        points = [point for part in parts for point in (*part, (math.nan, math.nan))]
        [line] = axes.plot([x for x, _ in points], [y for _, y in points], **style)
        if dots := [part[0] for part in parts if len(set(part)) == 1]:
            axes.plot(*zip(*dots, strict=True), ".", color=style["color"])
        if curve.legend:
            named.append((line, readable(curve.legend)))
    for (x, y), text in figure.marks:
        axes.text(x, y, text, ha="center", va="center")
    axes.set(xlim=figure.window[0], ylim=figure.window[1])
    axes.set_title(readable(figure.title))
    axes.set(xlabel=readable(figure.labels[0]), ylabel=readable(figure.labels[1]))
    if figure.bare:
        axes.set_aspect("equal")
        axes.set_axis_off()
    else:
        axes.grid(color="0.9")
    if named:
        lines, texts = zip(*named, strict=True)
        # Set afterwards, since Matplotlib may drop a label that starts with an underscore.
        legend = page.legend(lines, ["-"] * len(lines), loc="outside right upper")
        for entry, text in zip(legend.get_texts(), texts, strict=True):
            entry.set_text(text)


def picture(figure: Figure, form: str) -> bytes:
    import matplotlib.figure
    import matplotlib.style

    stream = BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of glyphs that the font lacks, and of tight layouts.
        page = matplotlib.figure.Figure(figsize=(7, 4.5), dpi=120, layout="constrained")
        _draw(figure, page)
        page.savefig(stream, format=form, metadata=FORMATS[form])
    return stream.getvalue()
