"""A whole LaTeX document in ASCII, which needs amsmath and nothing else."""

from __future__ import annotations

from textwrap import wrap

from quatcli.display.latex import escape_text
from quatcli.frontend.documents.document import Document, Kind

_COLUMNS = 84  # What the page holds of the small typewriter face.
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\addtolength{\textwidth}{60pt}
\addtolength{\oddsidemargin}{-30pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\newenvironment{session}{\par\smallskip\small\ttfamily\frenchspacing\setlength{\parskip}{0pt}}{\par}
\sloppy
\raggedbottom
\begin{document}

"""


def _fitted(line: str) -> list[str]:
    if len(line) <= _COLUMNS:
        return [line]
    return wrap(line, _COLUMNS, subsequent_indent="    ", break_on_hyphens=False)


class Latex(Document):
    STYLE = "latex"
    CLOSING = "\\end{document}\n"

    @classmethod
    def opening(cls, title: str) -> str:
        return _PREAMBLE

    @classmethod
    def heading(cls, title: str, *, is_first: bool) -> str:
        return f"\\section*{{{escape_text(title)}}}\n\n"

    def prose(self, text: str) -> str:
        return "\n".join(map(escape_text, wrap(text, _COLUMNS, break_on_hyphens=False)))

    def verbatim(self, text: str, kind: Kind) -> str:
        # Not the `verbatim` environment, which the text itself could end.
        lines = [escape_text(part) for line in text.split("\n") for part in _fitted(line)]
        body = "".join("\\mbox{" + line.replace(" ", "\\ ") + "}\\par\n" for line in lines)
        shape = "" if kind in ("input", "printed") else "\\slshape"
        return f"\\begin{{session}}{shape}\n{body}\\end{{session}}"

    def formula(self, source: str) -> str:
        # A display that opens a paragraph would have an empty line above it.
        return "\\nopagebreak\\vspace{-\\baselineskip}\n" + source
