"""Text in, results out: the public `Session`, and the `Driver` that front ends stand on."""

from __future__ import annotations


class Record: ...


class Session: ...
