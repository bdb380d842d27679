"""Explicit matrices."""

from __future__ import annotations

from quatcli.commands.kinds import MATRIX
from quatcli.commands.registry import structural

structural("Matrix matrix", MATRIX)(lambda context, rows: rows)
