"""Where a statement with a syntax error ends, so that the script can go on after it."""

from __future__ import annotations

import re

from quatcli.syntax import quotes, scanner, tokens
from quatcli.syntax.scanner import BAD, DITTO, END, FLOAT, INTEGER, NAME, QUOTES, STRING, Token
from quatcli.syntax.statements import BLOCK_WORDS, SHORT_CLOSERS
from quatcli.syntax.tokens import TERMINATORS

_OPERAND_ENDS = tokens.words(") ] } > !") | {NAME, INTEGER, FLOAT, STRING, DITTO}
# A keyword before one of these was meant as a name, and opens no block.
_AFTER_NAME = tokens.words(":= , ) ] } = * / ^")
_NOT_IN_BRACKETS = (tokens.KEYWORDS - tokens.WORD_OPERATORS) | {":=", END}
_BRACKET_RUN = re.compile(r"(?:[\[{]|\((?!\*))++|[)\]}]++")
_UNCLOSED = "<unclosed>"
_LOOKAHEAD = 2000  # Tokens searched for the bracket that would enclose a `;`.
_FULL_SEARCHES = 8  # Blocks followed in vain to the end of the text; more would be quadratic.


class Recovery:
    def __init__(self, text: str) -> None:
        self.text = text
        self.vain_searches = 0

    def statement_end(self, start: int, taken: list[Token], quote_dittos: bool) -> int:
        """The first terminator outside every block. `taken` is what the parser made sense of."""
        text = self.text
        stream = _Stream(text, start, taken, quote_dittos)
        fault = taken[-1][3] if taken else start
        blocks: list[str] = []
        brackets = angles = 0
        previous, last_end = "", start
        dedent = None  # The best guess, should a block never be closed.
        while (token := stream.take())[0] != END:
            kind, _, begin, last_end = token
            if kind in TERMINATORS or kind == _UNCLOSED:
                if not blocks:
                    if kind == _UNCLOSED or not self._enclosed(stream, brackets, angles):
                        return last_end
                elif dedent is None and last_end > fault and self._dedents(start, last_end):
                    dedent = last_end
                    if self.vain_searches >= _FULL_SEARCHES:
                        return dedent
            elif kind in ("(", "[", "{"):
                brackets += last_end - begin
            elif kind in (")", "]", "}"):
                brackets -= last_end - begin
            elif kind == "<" and previous not in _OPERAND_ENDS:
                angles += 1
            elif kind == ">" and angles:
                angles -= 1
            elif kind in tokens.KEYWORDS:
                _track_block(blocks, kind, previous, scanner.scan(text, last_end)[0])
            previous = kind
        self.vain_searches += 1
        return last_end if dedent is None else dedent

    def _dedents(self, start: int, position: int) -> bool:
        """Whether the next statement begins a line, no deeper than the one at `start`."""
        following = scanner.scan(self.text, position)[2]
        newline = self.text.rfind("\n", position, following)
        return newline >= 0 and following - newline <= start - self.text.rfind("\n", 0, start)

    def _enclosed(self, stream: _Stream, brackets: int, angles: int) -> bool:
        """Whether a terminator lies in brackets that do close: `f(a; b)`, `<1 2; 3, 4>`."""
        if brackets <= 0 and not angles:
            return False
        ahead = _Stream(self.text, stream.position, [], stream.quote_dittos)
        depth, previous = 0, ";"
        for _ in range(_LOOKAHEAD):
            kind, _, begin, end = ahead.take()
            if kind in _NOT_IN_BRACKETS or (
                not angles and "\n" in self.text[stream.position : end]
            ):
                break
            if kind in ("(", "[", "{") or (kind == "<" and previous not in _OPERAND_ENDS):
                depth += end - begin
            elif kind in (")", "]", "}") or (kind == ">" and angles and depth == 0):
                depth -= end - begin
                if depth < 0:
                    return True
            previous = kind
        return False


def _track_block(blocks: list[str], word: str, previous: str, following: str) -> None:
    if following == ":=" or (previous == "end" and word in BLOCK_WORDS):
        return
    if word == "end" or word in SHORT_CLOSERS:
        closed = SHORT_CLOSERS.get(word, following)
        # A closer that names its block also closes those left open inside it.
        if closed in BLOCK_WORDS and closed in blocks:
            while blocks.pop() != closed:
                pass
        elif blocks:
            blocks.pop()
    elif following in _AFTER_NAME or (following in TERMINATORS and word not in ("do", "try")):
        return
    elif word in ("for", "while", "do") and blocks[-1:] == ["for"]:
        blocks[-1] = "do" if word == "do" else "for"
    elif word in ("for", "while"):
        blocks.append("for")  # The loop is a block even if its `do` is missing.
    elif word in BLOCK_WORDS:
        blocks.append(word)


class _Stream:
    """The tokens that the parser took, then a best guess at those after them."""

    def __init__(self, text: str, position: int, taken: list[Token], quote_dittos: bool) -> None:
        self.text = text
        self.position = position
        self.known = iter(taken)
        self.quote_dittos = quote_dittos

    def take(self) -> Token:
        token = next(self.known, None) or self._guess()
        self.position = token[3]
        return token

    def _guess(self) -> Token:
        text = self.text
        token = kind, value, start, _ = scanner.scan(text, self.position)
        if run := _BRACKET_RUN.match(text, start):
            return kind, value, start, run.end()
        if kind == QUOTES:
            options = quotes.readings(text, token, prefer_string=True) if self.quote_dittos else []
            if reading := options[0] if options else scanner.scan_string(text, start):
                return reading
        elif kind != BAD or text[start] != "`":
            return token
        # An open string runs to the end of its line, and takes any terminator there with it.
        end = scanner.line_end(text, start)
        rest = text[start:end].rstrip()
        return _UNCLOSED if ";" in rest or rest.endswith(":") else STRING, rest, start, end
