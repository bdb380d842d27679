import pytest

from quatcli import Session
from tests.running import error, last


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("e := vscal(a, b) + 1: vscal(b, a) := 2: e;", "3"),
        ("vprod(b, a) := c: [vprod(a, b), vscal(a, c)];", "[vsmult(-1, c), 0]"),
        ("vprod(a, b) := c: vprod(b, a) := d: vprod(a, b);", "vsmult(-1, d)"),
        ("vprod(a, b) := c: vprod(b, a) := 'vprod(b, a)': vscal(a, c);", "vscal(a, c)"),
        ("vnorm(n) := 1: vnorm(n) := 'vnorm(n)': relations();", "[]"),
        ("vnorm(n) := 2: vscal(n, m) := 0: relations();", "[vnorm(n) = 2, vscal(n, m) = 0]"),
        ("vnorm(n) := 1: n := m: vscal(m, m);", "1"),
        ("vnorm(n) := 1: n := m: n := 'n': [vnorm(m), vnorm(n)];", "[vnorm(m), 1]"),
        ("vnorm(n) := r: r := 3: vscal(n, n);", "9"),
        ("vnorm(n) := 1: n := [a, b, c]: rot2quat(Pi, n);", "Quater(0, [a, b, c])"),
        ("qdiff(q, t) := qsmult(2, q): qdiff(q, t, t, t);", "qsmult(8, q)"),
        ("qdiff(q, t) := 0: qdiff(q, x, t);", "Quater(0, [0, 0, 0])"),
        ("diff(x(t), t) := -x(t): diff(x(t), t, t);", "x(t)"),
    ],
)
def test_relations(text, shown):
    assert last(text) == shown


@pytest.mark.parametrize(
    ("before", "refused", "cause"),
    [
        ("vnorm(n) := 1:", "vnorm(n) := -2;", "negative"),
        ("vnorm(n) := 1:", "vscal(n, n) := 4;", "clashes with vnorm(n) = 1"),
        ("vprod(a, b) := c:", "vscal(a, c) := 1;", "clashes"),
        ("vnorm(a) := 1: vnorm(b) := 1:", "vscal(a, b) := 2;", "clashes"),
        ("vnorm(n) := 1:", "n := [1, 2, 3];", "cannot change n"),
        ("vnorm(n) := 1:", "n := 3;", "cannot change n"),
        ("vnorm(n) := 1:", "vdiff(n, t) := n;", "clashes"),
        ("vnorm(n) := 1:", "vscal(a, b) := [1, 2, 3];", "is a scalar"),
        ("vnorm(n) := 1:", "vscal(a, b) := vscal(a, b) + 1;", "impossible"),
    ],
)
def test_an_impossible_relation_changes_nothing(before, refused, cause):
    session = Session()
    state = last(before + "[relations(), n];", session)
    assert cause in error(refused, session)
    assert last("[relations(), n];", session) == state
