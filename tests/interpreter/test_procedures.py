import math

import pytest

from quatcli import Session
from tests.running import error, last


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("f := (x, y) -> x*y - y*x: eval(f);", "(x, y) -> x*y - y*x"),
        (
            "f := n -> if n > 0 then 1 elif n < 0 then -1 else 0 fi: [f(2), f(-2), f(0)];",
            "[1, -1, 0]",
        ),
        ("f := proc() y := 1; y end: f(): y;", "y"),
        ("f := proc() global y; y := 1 end: f(): y;", "1"),
        ("f := proc() local a, b; a := b; b := 1; [a, eval(a)] end: f();", "[b, 1]"),
        ("f := proc() local x; x end: evalb(f() = x);", "false"),
        ("f := proc(out) out := 5 end: f('y'): y;", "5"),
        ("add2 := (a -> (b -> a + b))(2): add2(3);", "5"),
        ("f := proc() [nargs, args] end: f(a, (b, c));", "[3, a, b, c]"),
        ("f := proc(n) if n = 0 then 1 else 'procname(args)' fi end: e := f(k): k := 0: e;", "1"),
        ("f := proc(a, b::integer := 2, {c := 3}) [a, b, c] end: f(1, c = z);", "[1, 2, z]"),
        ("f := proc() for i to 9 do if i = 4 then return i fi od end: f();", "4"),
        ("s := 0: for i from 9 to 1 by -4 do s := s + i od: [s, i];", "[15, -3]"),
        ("s := 0: for x from 0 to 1 by 1/2 do s := s + x od: s;", "3/2"),
        (
            "s := 0: for x in [1, 2, 3, 4] while x < 4 do if x = 2 then next fi; s := s + x od: s;",
            "4",
        ),
        ("f := proc() try return 1 finally :-z := 2 end try end: [f(), z];", "[1, 2]"),
        ('f := proc() try error "no %1", 3 catch "no": lasterror end end: f();', '"no 3"'),
        ("[true and FAIL, false and FAIL, true or FAIL, not FAIL];", "[FAIL, false, true, FAIL]"),
    ],
)
def test_programs(text, shown):
    assert last(text) == shown


def test_recursion_is_deep_and_exact():
    text = "f := proc(n) if n = 0 then 1 else n*f(n - 1) fi end: f(2000)/1999!;"
    assert last(text) == str(math.factorial(2000) // math.factorial(1999))


@pytest.mark.parametrize("body", ["f(n + 1)", "evalf(f(n + 1))", "qadd(q, f(n + 1))"])
def test_endless_recursion_is_an_error(body):
    assert error(f"f := n -> {body}: f(0);") == "Error, (in f) too many levels of recursion"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f := x -> 1/x: f(0);", "Error, (in f) numeric exception: division by zero"),
        ("f := (a, b) -> b: f(1);", "Error, (in f) the argument b is missing"),
        ("f := proc(a) a := 1 end: f(2);", "Error, (in f) illegal use of the formal parameter a"),
        (
            "if x > 0 then 1 fi;",
            "Error, cannot determine if this expression is true or false: 0 < x",
        ),
        ("break;", "Error, break and next belong inside a loop"),
    ],
)
def test_errors_name_their_cause(text, message):
    assert error(text) == message


def test_a_loop_shows_the_statements_directly_inside_it():
    (record,) = Session().run("for i to 2 do a := i; if true then 9 fi od;")
    assert record.output == ["a := 1", "a := 2"]


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("qmul(a, b);", "did you mean qmult?"),
        ("atan2(y, x);", "did you mean arctan?"),
        ("x = 3;", "x := 3"),
        ("qmult[a, b];", "qmult(a, b)"),
    ],
)
def test_a_slip_gets_a_hint_and_keeps_its_result(text, hint):
    (record,) = Session().run(text)
    assert record.output == [text[:-1]]
    assert len(record.warnings) == 1
    assert hint in record.warnings[0]


def test_a_hint_comes_once_and_not_for_the_users_own_functions():
    records = Session().run("qmul(a, b); qmul(c, d); a(t); theta(t); omega1(t);")
    assert [len(record.warnings) for record in records] == [1, 0, 0, 0, 0]
