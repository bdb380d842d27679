"""Where the cursor stands in a statement that is not finished, and so cannot be parsed."""

from __future__ import annotations

import re
from typing import NamedTuple

_PIECE = re.compile(
    r"""
      (?P<prose> \#[^\n]* | \(\*.*?(?:\*\)|\Z) | `[^`\n]*\Z )
    | (?P<ditto> "{1,3} (?=[ \t]*(?:[-+*/^,;:)\]}\n]|\Z)) )
    | (?P<string> "(?:[^"\\\n]|\\.)* (?P<closed>")? )
    | (?P<name> `[^`\n]*` | [^\W\d]\w* ) (?P<call> [ \t]*\((?!\*) )?
    | (?P<open> [(\[{] )
    | (?P<close> [)\]}] )
    | (?P<end> ; )
    """,
    re.VERBOSE | re.DOTALL,
)


class Surroundings(NamedTuple):
    calls: list[str]  # The functions whose brackets are open, innermost first.
    in_prose: bool  # Within a comment, a string or a quoted name.


def surroundings(before: str) -> Surroundings:
    brackets: list[str] = []
    in_prose = False
    for piece in _PIECE.finditer(before):
        if piece["call"]:
            brackets.append(piece["name"].strip("`"))
        elif piece["open"]:
            brackets.append("")
        elif piece["close"]:
            del brackets[-1:]
        elif piece["end"]:
            brackets.clear()
        unclosed_string = piece["string"] and not piece["closed"]
        unclosed_prose = piece["prose"] and not re.fullmatch(r"(?s)\(\*.*\*\)", piece["prose"])
        in_prose = bool(unclosed_string or unclosed_prose) and piece.end() == len(before)
    return Surroundings([name for name in reversed(brackets) if name], in_prose)
