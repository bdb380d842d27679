"""The wording of errors and warnings."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction

from quatcli.display.line import abbreviated
from quatcli.kernel.errors import MathError
from quatcli.kernel.terms import Term, number

_FIELD = re.compile(r"\{\{|\}\}|\{(\w+)\}")


def _worded(value: object) -> str:
    if isinstance(value, Term):
        return abbreviated(value)
    if isinstance(value, list | tuple):
        return ", ".join(map(_worded, value))
    if type(value) is int or type(value) is Fraction:
        return abbreviated(number(value))  # `str` refuses a long integer.
    return str(value)


def word(template: str, fields: Mapping[str, object]) -> str:
    """Fill in each `{field}`. Braces around anything else, such as a set, stay as they are."""

    def fill(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0][0]
        return _worded(fields[match[1]]) if match[1] in fields else match[0]

    return _FIELD.sub(fill, template)


def error_message(error: MathError) -> str:
    cause = word(error.template, error.fields)
    return f"Error, (in {error.place}) {cause}" if error.place else f"Error, {cause}"
