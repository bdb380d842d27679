"""`declare`, `orthonormal`, `components` and `with`."""

import pytest

from quatcli import Session
from tests.display.terms import value
from tests.oracle import Point, close
from tests.running import error, last

MODULE = "M := module() export f, S; f := x -> x + 1; S := x -> 7 end module:"


def warnings(text):
    return [line for record in Session().run(text) for line in record.warnings]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("e := 2*p + q: declare([p, q], quaternion): e", "qadd(qsmult(2, p), q)"),
        (
            "f := proc() local a, b; declare([a, b], quaternion); b*a end: f(), b*a",
            "qmult(b, a), a*b",
        ),
        ("declare([p, q], vector): declare([p, q], scalar): q*p", "p*q"),
        ("declare(r, unit): qnorm(r)", "1"),
        ("declare(r, unit): declare(r, quaternion): relations()", "[]"),
        ("qnorm(r) := 1: declare(r, quaternion): qnorm(r)", "1"),
        ("vnorm(n) := 1: declare(n, vector): n . n", "1"),
        ("orthonormal(a, b, c): vprod(c, b), vtriple(a, b, c)", "vsmult(-1, a), 1"),
        ("orthonormal(a, b, c): vprod(a, b) := 'vprod(a, b)': nops(relations())", "8"),
        ("e := i*2: with(tait): e", "Quater(0, [2, 0, 0])"),
        ("with(tait): unwith(tait): i, S(q)", "i, S(q)"),
        ("with(tait, i): with(tait, T): T(i), j", "1, j"),
        (MODULE + "with(M): with(tait): f(1), S(2 + i)", "2, 2"),
        (MODULE + "with(tait): with(M): S(i)", "7"),
        ("h := proc() uses tait; i*j end: h(), i", "Quater(0, [0, 0, 1]), i"),
        ("q := quatern(1, 2, 3, 4): real(q), imagI(q), imagJ(q), imagK(q)", "1, 2, 3, 4"),
    ],
)
def test_results(text, shown):
    assert last(text + ";") == shown


@pytest.mark.parametrize("product", ["p*q - q*p", "expand((p + q)*(p - q))", "2*p/q", "p^2*k*q"])
def test_earlier_products_are_warned_of(product):
    (warning,) = warnings(f"{product}: declare(p, quaternion): declare(q, quaternion):")
    assert "multiplied as scalars" in warning


def test_harmless_products_are_not_warned_of():
    assert not warnings("k*p + q*q + qnorm(p)*qnorm(q): declare([p, q], quaternion):")
    assert not warnings("declare([p, q], quaternion): p*q: declare([p, q], quaternion):")


def test_an_earlier_product_is_not_reordered():
    assert "commute" in error("e := q*p: declare([p, q], quaternion): e;")


@pytest.mark.parametrize(
    "refused",
    ["declare([m, n], scalar)", "orthonormal(a, b, vprod(b, a))", "with(N)", "declare(Pi, vector)"],
)
def test_a_refusal_changes_nothing(refused):
    session = Session()
    error(f"N := module() export g; g := :-g + 1 end: vnorm(n) := 1: {refused};", session)
    assert last("relations(), vnorm(m), g;", session) == "[vnorm(n) = 1], vnorm(m), g"


def test_a_saved_workspace_keeps_sorts_and_packages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    state = "declare(p, quaternion): declare(r, unit): orthonormal(a, b, c): e := r*p:"
    last(f'{state} {MODULE} with(M): with(tait, i): save "w.qm"; 0;')
    shown = last('read "w.qm": e - r*p, qnorm(r), a &x b, f(1), i, j;')
    assert shown == "Quater(0, [0, 0, 0]), 1, c, 2, Quater(0, [1, 0, 0]), j"


@pytest.mark.parametrize("text", ["vrotate(q, vprod(u, v))", "qmult(qinv(p), qexp(q))", "qabs(q)"])
def test_components_keep_the_value(text):
    assert close(Point().value(value(f"components({text})")), Point().value(value(text)))


def test_components_in_an_oblique_frame_rebuild_the_vector():
    rebuilt = "vadd(vsmult(L[1], a), vsmult(L[2], b), vsmult(L[3], c))"
    term = value(f"L := components(vprod(u, a), [a, b, c]): {rebuilt}")
    assert close(Point().value(term), Point().value(value("vprod(u, a)")))
