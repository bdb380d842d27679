import cProfile
from pathlib import Path

import pytest

from quatcli import Session
from quatcli.session import Driver
from tests.running import error, last

STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("state", "question"),
    [
        ("e := x + y: x := 3:", "x := 'x': e;"),
        ("e := vscal(a, b): vscal(a, b) := 0:", "vscal(a, b) := 'vscal(a, b)': e;"),
        ("vnorm(n) := 1: n := m: vprod(a, b) := c:", "[vnorm(m), vscal(a, c), relations()];"),
        ("qdiff(q, t) := qsmult(2, q):", "qdiff(q, t, t);"),
        ("T[1] := 5: T[a, b] := [x]: U := T:", "U[2] := 6: [T[1], T[a, b], T[2]];"),
        ("f := proc(n) n^2 end: f(0) := z: g := f: h(1) := 2:", "[g(0), f(3), h(1), h(2)];"),
        ("c := proc(k) local s; s := k; () -> s + k end(10):", "c();"),
        ("M := module() export f; local k; k := 4; f := u -> k*u end module:", "M:-f(2);"),
        ("Digits := 25: x := 1/3.0: S := 1, 2: N := NULL:", "[x, evalf(Pi), S, N];"),
        ("d := 'print(1)':", "eval(d, 1);"),
        ('`a b` := "say \\"x\\";\\n": f := () -> cat("", ", "):', "[`a b`, f()];"),
        ("e := 1/(2*(a + b)) - 3*(a + b)*c/4:", "e;"),
    ],
)
def test_a_workspace_answers_alike_after_reading(state, question):
    original = Session()
    assert last(state + 'save "w.qm"; 1;', original) == "1"
    assert last('read "w.qm";' + question) == last(question, original)


def test_reading_neither_uses_nor_loses_the_present_names():
    Session().run('e := x + 1: save e, "e.qm";')
    assert last('x := 5: y := 7: y; read "e.qm"; x := \'x\': [e, y, ""];') == "[x + 1, 7, 7]"


def test_a_long_product_keeps_its_sharing():
    session = Session()
    factors = ", ".join(f"Quater(s{i}, v{i})" for i in range(200))
    session.run(f'P := qeval(qmult({factors})): save P, "p.qm"; Q := eval(P, 1): P := 0:')
    assert Path("p.qm").stat().st_size < 200 * 300
    assert last('read "p.qm"; evalb(P = Q);', session) == "true"


def test_format_1_opens_whole():
    text = f'read "{(STORED / "workspace-1.qm").as_posix()}";'
    question = "[e, vnorm(m), U[a, b], f(0), c(), M:-twice(1), evalf(Pi), vscal(u, w), g];"
    assert last(text + question) == (
        "[sin(y) + 3, 1, sin(y) + 3, 1, 12, 6, 3.14159265358979, 0, "
        "[cos(alpha + beta + delta + gamma), sin(alpha + beta + delta + gamma)]]"
    )


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text.replace("format 1", "format 99"), "newer quatcli"),
        (lambda text: text[: text.rindex("#")], "cut short"),
        (lambda text: text.replace("# end", "1/0:\n# end"), "division by zero"),
    ],
)
def test_a_damaged_file_changes_nothing(damage, cause):
    Session().run('a := 1: save "w.qm";')
    Path("w.qm").write_text(damage(Path("w.qm").read_text()))
    session = Session()
    assert cause in error('a := 2: vnorm(n) := 1: read "w.qm";', session)
    assert last("[a, vnorm(n)];", session) == "[2, 1]"


def test_a_failed_save_keeps_the_old_file():
    Path("w.qm").write_text("old")
    assert "no value" in error('save nothing, "w.qm";')
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_read_is_relative_to_the_script_and_names_the_failing_line():
    Path("lib").mkdir()
    Path("lib/a.qm").write_text('read "b.mpl";\n1/0;\nlate := 1:')
    Path("lib/b.mpl").write_text('s := [", "]:')
    session = Session()
    assert "(lib/a.qm, line 2)" in error('read "lib/a.qm";', session)
    assert last('5: [s, late, "];', session) == '[[", "], late, 5]'


def test_a_file_that_reads_itself_is_refused():
    Path("a.qm").write_text('read "a.qm";')
    assert "reads itself" in error('read "a.qm";')


def test_history_replays_what_succeeded():
    session = Session()
    session.run('a := 2; 1/0; oops(; ?qmult\n" + 1')
    session.run('b := %: history("h.qm");')
    assert last(Path("h.qm").read_text() + "[a, b];") == "[2, 3]"


def test_a_transcript_records_until_it_is_stopped():
    Session().run('transcript("t.txt"); a := 2; 1/0; transcript(); b;')
    assert Path("t.txt").read_text().splitlines() == [
        "> a := 2;",
        "a := 2",
        "> 1/0;",
        "Error, numeric exception: division by zero",
        "> transcript();",
    ]


def test_an_example_leaves_the_workspace_alone():
    session = Session()
    shown = session.run("q1 := 5: example(qmult);")[-1].output
    assert any(line.startswith("> qmult(") for line in shown)
    assert last("q1;", session) == "5"


def test_reading_takes_work_in_proportion_to_the_graph():
    def calls_to_read(count):
        factors = ", ".join(f"Quater(s{i}, v{i})" for i in range(count))
        session = Session()
        last(f'P := qeval(qmult({factors})): save P, "p.qm"; C := P: P := 0;', session)
        with cProfile.Profile() as profile:
            session.run('read "p.qm":')
        assert last("evalb(P = C);", session) == "true"
        return sum(entry.callcount for entry in profile.getstats())

    assert calls_to_read(200) < 5 * calls_to_read(50)


def test_history_defines_the_labels_that_were_used():
    driver = Driver()
    script = 'e := x: to 6 do e := sin(e) + cos(e) od: e; kept := %1: history("h.qm");'
    for statement in driver.read(script):
        assert driver.execute(statement, driver.render) is None
    assert last('read "h.qm": kept;') == last("e := sin(x) + cos(x): sin(e) + cos(e);")
