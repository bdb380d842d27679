"""Rewrites stale example output in place: `python -m tests.update_help [PAGE...]`.

A PAGE is a topic, a file or a folder; with none, all pages. Read the diff afterwards: this
records what the program says, right or wrong.
"""

import sys
from pathlib import Path

from quatcli import manual
from tests.help_examples import refreshed


def pages_named(name: str) -> list[manual.Page]:
    library = manual.installed()
    if page := library.entries.get(name):
        return [page]
    return [page for page in library.pages if page.path.is_relative_to(Path(name).resolve())]


def main(names: list[str]) -> int:
    pages = [] if names else manual.installed().pages
    for name in names:
        if not (found := pages_named(name)):
            print(f"no help page is called {name}", file=sys.stderr)
            return 2
        pages += found
    for page in pages:
        text = refreshed(page)
        if text != page.text:
            page.path.write_text(text, encoding="utf-8")
            print(f"updated {page.path}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
