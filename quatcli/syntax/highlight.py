"""A Pygments lexer on the parser's own scanner, so that the colours agree with the meaning."""

from __future__ import annotations

from collections.abc import Iterator

from pygments import token as colours
from pygments.lexer import Lexer
from pygments.token import _TokenType

from quatcli.syntax import quotes, scanner, tokens
from quatcli.syntax.scanner import Token

_CONSTANTS = tokens.words("Pi I true false FAIL infinity")
_BEFORE_TEXT = tokens.words("error read save catch description ||")
_COLOURS = {
    **dict.fromkeys(tokens.PRECEDENCE, colours.Operator),
    **dict.fromkeys(tokens.PUNCTUATION, colours.Punctuation),
    **dict.fromkeys(tokens.KEYWORDS, colours.Keyword),
    **dict.fromkeys(tokens.WORD_OPERATORS, colours.Operator.Word),
    scanner.NAME: colours.Name,
    scanner.INTEGER: colours.Number.Integer,
    scanner.FLOAT: colours.Number.Float,
    scanner.STRING: colours.String,
    scanner.DITTO: colours.Name.Builtin.Pseudo,
    scanner.OPEN_COMMENT: colours.Comment.Multiline,
    scanner.BAD: colours.Error,
}


class QuatcliLexer(Lexer):
    name = "quatcli"
    aliases = ["quatcli", "qm"]  # noqa: RUF012
    filenames = ["*.qm"]  # noqa: RUF012

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        position = 0
        previous: Token = (";", ";", 0, 0)
        in_text = [False]  # For each open parenthesis.
        blocks: list[str] = []
        while position < len(text):
            token = scanner.scan(text, position)
            yield from _gap(text, position, token[2])
            if token[0] == scanner.END:
                return
            if token[0] == scanner.QUOTES:
                in_body = not {"proc", "module", "->"}.isdisjoint(blocks)
                token = _reading(text, token, in_body or in_text[-1] or previous[0] in _BEFORE_TEXT)
            kind, value, start, position = token
            colour = _COLOURS[kind]
            if kind == "?" and previous[0] in tokens.TERMINATORS:
                position = scanner.line_end(text, start)
                colour, token = colours.Keyword.Pseudo, previous
            elif kind == scanner.NAME and value in _CONSTANTS:
                colour = colours.Name.Constant
            elif kind == "(":
                called = previous[0] == scanner.NAME
                in_text.append(previous[1] in tokens.TEXT_COMMANDS if called else in_text[-1])
            elif kind == ")" and len(in_text) > 1:
                in_text.pop()
            elif kind in ("proc", "module", "if", "do", "try", "->") and previous[0] != "end":
                blocks.append(kind)
            elif kind in ("end", "fi", "od", ";", ":"):
                while blocks[-1:] == ["->"]:
                    blocks.pop()
                if kind not in tokens.TERMINATORS:
                    del blocks[-1:]
            yield start, colour, text[start:position]
            previous = token


def _reading(text: str, token: Token, prefer_string: bool) -> Token:
    if options := quotes.readings(text, token, prefer_string=prefer_string):
        return options[0]
    # Most likely a string that is still being typed.
    start = token[2]
    unfinished = (scanner.STRING, "", start, scanner.line_end(text, start))
    return scanner.scan_string(text, start) or unfinished


def _gap(text: str, start: int, end: int) -> Iterator[tuple[int, _TokenType, str]]:
    """The spaces and comments between two tokens."""
    while start < end:
        if text[start] == "#":
            colour, stop = colours.Comment.Single, scanner.line_end(text, start)
        elif text.startswith("(*", start):
            colour, stop = colours.Comment.Multiline, scanner.comment_end(text, start)
        else:
            colour, stop = colours.Whitespace, min(end, scanner.skip_spaces(text, start))
        stop = stop if stop > start else end
        yield start, colour, text[start:stop]
        start = stop
