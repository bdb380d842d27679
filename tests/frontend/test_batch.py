"""`run` with --check, --update, -j, --time and -D."""

import json
import re

import pytest

from tests.frontend.screen import CTRL_C

ENDLESS = "while true do od:"


def test_check_and_update(quatcli, tmp_path):
    script, kept = tmp_path / "a.qm", tmp_path / "a.out"
    script.write_text("6*7;\n1/0;")
    done = quatcli("run", "--check", "a.qm")
    assert (done.returncode, "--update" in done.stdout, kept.exists()) == (1, True, False)
    assert quatcli("run", "--update", "a.qm").returncode == 0
    assert kept.read_text() == quatcli("run", "a.qm").stdout

    kept.write_text(kept.read_text(), "utf-8-sig", newline="\r\n")
    done = quatcli("run", "--check", "a.qm")
    assert (done.returncode, done.stdout) == (0, "1 passed, 0 failed\n")

    script.write_text("6*8;\n1/0;")
    done = quatcli("run", "--check", "a.qm")
    assert done.returncode == 1
    assert re.search(r"(?ms)^- +42$.*^\+ +48$", done.stdout)


def test_parallel_runs_are_fresh_and_in_order(quatcli, tmp_path):
    for name, text in {"a": "x := 1: to 10^5 do od:", "b": "x; 1/0;", "c": "x;"}.items():
        (tmp_path / name).write_text(text)
    for options in ([], ["--stop-on-error"]):
        alone, together = (quatcli("run", *"abc", *options, jobs) for jobs in ("-j1", "-j2"))
        assert (together.stdout, together.stderr, together.returncode) == (alone.stdout, "", 1)


def test_progress_bar_and_ctrl_c(start, tmp_path):
    (tmp_path / "a.qm").write_text(ENDLESS)
    (tmp_path / "b.qm").write_text("1;")
    screen = start("run", "-j2", "a.qm", "b.qm", "-o", "out.txt")
    screen.wait_for("1/2 files")
    screen.type(CTRL_C)
    assert screen.exit_code() == 130
    assert screen.text == "Interrupted"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.qm", "b.qm"]


def test_time(quatcli):
    text = quatcli("run", "--time", "--format", "line", "-", stdin="1;").stdout
    assert re.fullmatch(r"> 1;\n1\n# time: \d+\.\d{3} s\n", text)
    record = json.loads(quatcli("run", "--time", "--format", "json", "-", stdin="1;").stdout)
    assert 0 < record["time"] < 60


def test_parameters_outlive_a_restart(quatcli):
    options = ["--format", "line", "-D", "n=3", "-Dv=[n + 1, x = 2]"]
    done = quatcli("run", *options, "-", stdin="n; restart; v;")
    assert done.stdout.startswith("# parameter: n := 3\n")
    assert done.stdout.endswith("> n;\n3\n> restart;\n> v;\n[4, x = 2]\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-D", "n"], "name=value"),
        (["-D", "n=1; m := 2"], "syntax error"),
        (["-D", "f(x)=1"], "not a name"),
        (["-D", "Pi=3"], "protected"),
        (["-D", "n=1/0", "-j2", "a.qm"], "division by zero"),
        (["--check", "-"], "standard input"),
        (["--check", "--time"], "--time"),
        (["--update", "-o", "b.txt"], "not -o"),
        (["--update", "a.out"], "is a transcript"),
        (["--update", "a.mpl"], "share one .out"),
    ],
)
def test_a_wrong_call_runs_nothing(quatcli, tmp_path, options, message):
    for name in ("a.qm", "a.mpl", "a.out"):
        (tmp_path / name).write_text("1;")
    done = quatcli("run", "a.qm", *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert (tmp_path / "a.out").read_text() == "1;"
