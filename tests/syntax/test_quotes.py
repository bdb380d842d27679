"""A `"` is a ditto or a string. Each case is held against a spelling with only one reading."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from quatcli.syntax.reader import Statement, read_script
from quatcli.syntax.tokens import quote_string
from quatcli.syntax.tree import Node


def trees(text: str, *, dittos: bool) -> list[Node | None]:
    statements = [s for s in read_script(text, lambda: dittos) if isinstance(s, Statement)]
    assert [s.error for s in statements if s.error] == []
    return [s.tree for s in statements]


@pytest.mark.parametrize(
    "text",
    [
        '"; ""; """;',
        'qtrans(", rel, R);',
        'qmult(", ");',
        'qmult("", """);',
        's := "";',
        '" + ";',
        '"[1] * "[2];',
        'print(");',
        'print(qmult(", "));',
        'qtrans(", rel, R): qtrans(", dcp):',
        'a := "; b := ";',
        'f("); # the " above',
        'f(", # not a " string\n x);',
        'x := "; if x then f(")\n fi;',
        'if " = 1 then " else "" fi;',
        'f := proc() g(") end;',
        "'\"';",
    ],
)
def test_dittos(text: str) -> None:
    assert trees(text, dittos=True) == trees(text.replace('"', "%"), dittos=False)


@pytest.mark.parametrize(
    "text",
    [
        'printf("%d\\n", 3);',
        'cat(a, ", ", b);',
        'cat("", [", "]);',
        's := "; x y";',
        's := "; x";\nt;',
        's := "#1";',
        's := "#1";\n-x;',
        's := "(*";',
        's := "(";',
        's := "say \\"hi\\"; quit":',
        'f("(", x, ")", "]");',
        'f := proc() s := ""; g(", ") end;',
        'f := x -> g(", ");',
        'm := module() s := "" end;',
        'a || ", " || b; "" || a;',
        'error ", "; read ""; save a, "-";',
        'try x catch "": y end;',
        pytest.param("[" + '"-a", ' * 10_000 + '""||a];', id="many strings"),
        pytest.param("[" + '"(", ' * 100 + "1];", id="many brackets"),
    ],
)
def test_strings(text: str) -> None:
    assert trees(text, dittos=True) == trees(text, dittos=False)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ('printf("%a\\n", ");', 'printf("%a\\n", %);'),
        ('quat2euler(", "ZYX");', 'quat2euler(%, "ZYX");'),
        ('euler2quat("ZYX", ");', 'euler2quat("ZYX", %);'),
        ('f("); s := "abc";', 'f(%); s := "abc";'),
        ('[x -> "", ""];', '[x -> "", %%];'),
    ],
)
def test_both_in_one_statement(text: str, same: str) -> None:
    assert trees(text, dittos=True) == trees(same, dittos=False)


def test_the_setting_is_asked_for_each_statement() -> None:
    answers = iter([True, False])
    first, second = read_script('""; "";', lambda: next(answers))
    assert "Ditto" in repr(first) and "String" in repr(second)


def test_a_hopeless_statement_is_given_up() -> None:
    (item,) = read_script("f(" + '", ' * 200 + "x y);", lambda: True)
    assert isinstance(item, Statement) and "missing operator" in str(item.error)


expressions = st.recursive(
    st.sampled_from(['"', '""', '"""', "x", "2"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["f({}, {})", "({} + {})", "({}*{})", "[{},{}]", "g({})[{}]", "(-{}={})"]),
        inner,
        inner,
    ),
    max_leaves=8,
)


@given(st.lists(expressions, min_size=1, max_size=4), st.sampled_from(["; ", ":", ";\n"]))
def test_any_mathematics_on_dittos_reads_as_dittos(parts: list[str], separator: str) -> None:
    text = separator.join(parts) + ";"
    assert trees(text, dittos=True) == trees(text.replace('"', "%"), dittos=False)


@given(
    st.lists(st.text('a1 ,;:#()[]*+-%"\\\n`'), min_size=1, max_size=5),
    st.sampled_from(["cat({});", "p := proc() f({}) end;", "error {};"]),
)
def test_any_strings_in_a_place_for_text_read_as_strings(texts: list[str], form: str) -> None:
    text = form.format(", ".join(map(quote_string, texts)))
    assert trees(text, dittos=True) == trees(text, dittos=False)
