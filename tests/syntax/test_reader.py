"""Scripts: statements, comments, recovery after an error, limits, and the highlighter."""

import sys
from collections.abc import Iterator

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pygments import token

from quatcli.syntax.highlight import QuatcliLexer
from quatcli.syntax.reader import Comment, Completeness, Statement, completeness, read_script


def statements(text: str) -> list[Statement]:
    return [item for item in read_script(text, lambda: True) if isinstance(item, Statement)]


@pytest.fixture
def deep_stack() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(200_000)
    yield
    sys.setrecursionlimit(limit)


def test_lines_terminators_and_comments() -> None:
    items = list(read_script("\ufeff# a\r\nx :=\r\n 1:; (* b *)\r\n?qmult\r\ny # c", lambda: True))
    assert [(i.line, i.text, i.trailing if isinstance(i, Comment) else i.shown) for i in items] == [
        (1, "a", False),
        (2, "x :=\n 1:", False),
        (3, "b", True),
        (4, "?qmult", True),
        (5, "y", True),
        (5, "c", True),
    ]


def test_message_shows_the_line_and_a_caret() -> None:
    error = statements("a;\nf(1,\n\t2 x);")[1].error
    assert error == "Error, syntax error, missing operator or `)` (line 3)\n 2 x);\n   ^"


@pytest.mark.parametrize(
    "broken",
    [
        "1 +;",
        "f(1, [2;",
        "f(a; b);",
        "x);",
        "v := <1, 2;",
        "A := <1 2;\n 3, 4>;",
        's := "abc;',
        'printf("if we do);',
        "`abc;",
        "x := if;",
        "do := 3;",
        "end;",
        "u × v;",
        "f := proc(x)\n a b;\n if x then c; fi;\n d;\nend proc;",
        'f := proc(x)\n s := "abc;\n d;\nend;',
        "f := proc(x)\n if x then c;\n d;\nend proc;",
        "f := proc(x)\n a b;\n d;",
        "for i to 3\n a;\n b;\nod;",
        "for i to 3 while a b do\n a;\n b;\nend do;",
        'try\n f(;\ncatch "x":\n b;\nend try;',
    ],
)
def test_an_error_costs_one_statement(broken: str) -> None:
    first, second, third = statements(broken + "\nx := 1;\nevalb(x > 0);")
    assert first.text == broken and first.tree is None
    assert str(first.error).startswith("Error, syntax error")
    assert (second.text, second.error, third.error) == ("x := 1;", None, None)


@pytest.mark.parametrize(
    ("expected", "texts"),
    [
        (Completeness.COMPLETE, ["", "# a", "x;", "x: # a", "?qmult", "1 2", 'f(");', '"abc']),
        (Completeness.UNTERMINATED, ["x", "x; y # a;", 'f(")', "proc() end", 's := "a;"']),
        (Completeness.OPEN, ["x +", "f(1,", "proc() a;", "if a then b;", "<1, 2;", "(* a", "x\\"]),
    ],
)
def test_completeness(expected: Completeness, texts: list[str]) -> None:
    assert [text for text in texts if completeness(text, True) is not expected] == []


@pytest.mark.parametrize(
    ("piece", "count"),
    [("(", 10**6), ("-", 5000), ("x||", 5000), ("x and ", 5000), ("x->", 5000), ("(x)", 5000)],
)
def test_deep_nesting_is_refused(deep_stack: None, piece: str, count: int) -> None:
    first, second = statements(piece * count + "x;\ny;")
    assert "nested too deeply" in str(first.error) and len(str(first.error)) < 400
    assert second.error is None


def test_size_below_the_limit_is_no_trouble(deep_stack: None) -> None:
    text = "f(" * 1000 + "x" + ")" * 1000 + ";" + "x + " * 100_000 + "x;"
    assert [item.error for item in statements(text)] == [None, None]


PIECES = '" " ; : ( ) < > , x 1 . - -> # (* *) ` \' \\ ? % & proc if then end do for θ ² ×'


@given(st.lists(st.sampled_from([*PIECES.split(), " ", " ", "\n"])).map("".join) | st.text())
def test_any_text_is_read_and_coloured_to_its_end(text: str) -> None:
    assert all((item.tree is None) != (item.error is None) for item in statements(text))
    assert "".join(part for _, _, part in QuatcliLexer().get_tokens_unprocessed(text)) == text


def test_highlighter_tells_dittos_from_strings() -> None:
    coloured = list(QuatcliLexer().get_tokens('qmult(", "); cat(a, ", "); # done'))
    assert coloured.count((token.Name.Builtin.Pseudo, '"')) == 2
    assert (token.String, '", "') in coloured
    assert (token.Comment.Single, "# done") in coloured
