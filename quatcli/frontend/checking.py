"""`--check` and `--update`: each script's transcript against the `.out` file beside it."""

from __future__ import annotations

import sys
from contextlib import closing
from difflib import unified_diff
from pathlib import Path

from quatcli.frontend import terminal
from quatcli.frontend.files import FileProblem, Script, load_script, open_output
from quatcli.frontend.transcripts import Plan, collect

_COLOURS = {"-": terminal.RED, "+": terminal.GREEN}


def _beside(script: Script) -> Path:
    if script.path is None:
        raise FileProblem("standard input has no .out file beside it; name a script file")
    if script.path.suffix.lower() == ".out":
        raise FileProblem(f"{script.path} is a transcript; name the script beside it")
    return script.path.with_suffix(".out")


def _lines(text: str) -> list[str]:
    """Editors and version control change line ends, and the spaces before them."""
    return [line.rstrip() for line in text.rstrip().splitlines()]


def _show_difference(path: Path, kept: list[str] | None, fresh: list[str]) -> None:
    if kept is None:
        print(f"{path} is missing; --update writes it")
        return
    for line in unified_diff(kept, fresh, str(path), f"{path} (this run)", lineterm=""):
        colour = _COLOURS.get(line[0])
        print(terminal.paint(line, colour, sys.stdout) if colour else line)


def compare(plan: Plan, scripts: list[Script], jobs: int, *, update: bool) -> bool:
    """Whether all the files now match. An error that a transcript records is no failure."""
    paths = [_beside(script) for script in scripts]
    if len({path.resolve() for path in paths}) < len({s.path.resolve() for s in scripts if s.path}):
        raise FileProblem("two of these scripts would share one .out file; rename one")
    stale = 0
    with closing(collect(plan, scripts, jobs)) as transcripts:
        for script, path, transcript in zip(scripts, paths, transcripts, strict=True):
            text = plan.writer.opening(script.title) + transcript.text + plan.writer.CLOSING
            kept = _lines(load_script(str(path)).text) if path.exists() else None
            if kept == _lines(text):
                continue
            stale += 1
            if update:
                with open_output(str(path), scripts) as stream:
                    stream.write(text)
                print(f"wrote {path}")
            else:
                _show_difference(path, kept, _lines(text))
            sys.stdout.flush()
    if update:
        print(f"{stale} written, {len(scripts) - stale} unchanged")
    else:
        print(f"{len(scripts) - stale} passed, {stale} failed")
    return update or not stale
