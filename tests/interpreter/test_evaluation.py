import pytest

from quatcli import Session
from tests.running import error, last


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("a := b: b := c: c := 3: a;", "3"),
        ("e := x + 1: x := 2: e: x := 5: e;", "6"),
        ("e := x + 1: x := 2: e: x := 'x': e;", "x + 1"),
        ("x := 2: 'x + 1';", "x + 1"),
        ("x := 2: e := ''x'': e;", "x"),
        ("x := 2: e := 'x': eval(e, 1);", "x"),
        ("e := f(2): e: f := x -> x^2: e;", "4"),
        ("e := T[1]: T[2] := 5: e: T[1] := 7: e;", "7"),
        ("f := x -> x^2: g := f: [f, g(3)];", "[f, 9]"),
        ("`any name` := 4: `any name` + 1;", "5"),
        ("exp := 3: [exp, exp(0)];", "[3, 1]"),
        ("exp := x -> 7: exp(0);", "7"),
        ("f := qconj: f(qconj(q));", "q"),
        ("x := 3: makerot([x], [0]);", "Matrix([[1, 0, 0], [0, 1, 0], [0, 0, 1]])"),
        ("rel := 1: qtrans(vscal(a, b), rel, {vscal(a, b) = 2});", "2"),
        ("force := 1: quat2rot(Quater(s, v), force)[1];", "2*arccos(s)"),
        ("list := 1: type([a], list);", "true"),
        ("(a, b) := (1, 2): (a, b) := (b, a): [a, b];", "[2, 1]"),
        ("L := [1, [2, 3]]: L[2][1] := z: L;", "[1, [z, 3]]"),
        ("f(0) := 1: [f(0), f(1)];", "[1, f(1)]"),
        ("e := vadd(u, v): u := [1, 2, 3]: v := [1, 1, 1]: e;", "[2, 3, 4]"),
        ("e := diff(a(t), t): a := x -> x^2: e;", "2*t"),
        ("x := 3: restart; x;", "x"),
        ("Digits := 5: restart; evalf(Pi);", "3.141592654"),
        ("f := proc() Digits := 3; evalf(Pi) end: [f(), evalf(Pi)];", "[3.14, 3.141592654]"),
        ("evalf(sqrt(2.0), 20);", "1.4142135623730950488"),
    ],
)
def test_evaluation(text, shown):
    assert last(text) == shown


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x := x + 1;", "recursive assignment"),
        ("a := 'b': b := 'a + 1';", "recursive assignment"),
        ("a := f(b): a: b := a;", "recursive assignment"),
        ("T[1] := T[1] + 1;", "recursive assignment"),
        ("Pi := 3;", "protected"),
        ("1 := 2;", "cannot assign"),
        ("Digits := 0;", "positive integer"),
        ("qmult(a, Quater(a, v));", "both as a scalar and as a quaternion"),
        ("e := p*q: p := Quater(a, u): q := Quater(b, v): e;", "do not commute"),
        ("e := vprod(u, v): u := 3: e;", "(in vprod) expects a vector as argument 1"),
        ("vprod(k*u, v);", "cannot tell which factor"),
    ],
)
def test_refusals(text, cause):
    assert cause in error(text)


def test_dittos_move_on_assignments_and_hidden_statements_but_not_on_errors():
    session = Session()
    session.run("1; a := 2; 3: 1/0;")
    assert last('[""", %%, "];', session) == "[1, 2, 3]"


def test_a_ditto_is_evaluated_afresh():
    assert last("x + 1; x := 2; %%;") == "3"


def test_a_procedure_has_its_own_dittos():
    assert last("f := proc() 5; % + 1 end: 100: [f(), %];") == "[6, 100]"


def test_sessions_do_not_see_each_other():
    first, second = Session(), Session()
    first.run("e := vscal(u, v) + x: vscal(u, v) := 0: Digits := 3: e;")
    second.run("x := 1:")
    assert last("[vscal(u, v) + x, evalf(Pi)];", second) == "[vscal(u, v) + 1, 3.141592654]"
    assert last("e;", first) == "x"


def test_a_record_has_the_documented_fields():
    assert Session().run("\nq := qmake(1, x, y, z);") == [
        {
            "line": 2,
            "input": "q := qmake(1, x, y, z);",
            "output": ["q := Quater(1, [x, y, z])"],
            "warnings": [],
            "error": None,
        }
    ]


def test_a_result_too_large_to_write_is_an_error_and_is_kept():
    session = Session()
    session.run("e := x: for i to 60 do e := sin(e) + cos(e) od:")
    assert "too large" in error("e;", session)
    assert last("nops(e);", session) == "2"


def test_a_deep_term_is_built_and_evaluated():
    assert last("e := y: for i to 20000 do e := f(e) od: y := z: nops(e);") == "1"
