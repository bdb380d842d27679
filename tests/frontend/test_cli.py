"""The command line, through the real program."""

import json
import subprocess
import sys

import pytest

from quatcli import __version__


def test_version(quatcli):
    assert quatcli("--version").stdout == f"quatcli {__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [(["1 + 1; 2: 3"], "2\n3\n"), (["-3 + 1"], "-2\n"), (["-h"], "-h\n"), (["--", "-1"], "-1\n")],
)
def test_eval_prints_results_only(quatcli, arguments, shown):
    done = quatcli("eval", *arguments)
    assert (done.stdout, done.stderr, done.returncode) == (shown, "", 0)


def test_eval_goes_on_after_an_error(quatcli):
    done = quatcli("eval", "1/0; 2;")
    assert (done.stdout, done.returncode) == ("2\n", 1)
    assert done.stderr.startswith("Error")


def test_eval_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "quatcli", "eval", "qmult(q1,q2);"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    heavy = {"sympy", "flint", "mpmath", "numpy", "click", "prompt_toolkit", "pygments", "json"}
    assert done.stdout == "qmult(q1, q2)\n"
    assert not loaded & {*heavy, "platformdirs", "quatcli.manual"}


def test_transcript_keeps_comments_and_blank_lines(quatcli):
    script = "# Sums\na := 2:  # hidden\n\na +\n  3;\n"
    done = quatcli("run", "--format", "line", "-", stdin=script)
    assert done.stdout == "# Sums\n> a := 2:  # hidden\n\n> a +\n>   3;\n5\n"


def test_piped_input_is_a_script(quatcli):
    piped, run = quatcli(stdin="6*7;\n1/0;"), quatcli("run", "-", stdin="6*7;\n1/0;")
    assert (piped.stdout, piped.returncode) == (run.stdout, 1)
    assert "42" in piped.stdout


@pytest.mark.parametrize("fault", ["1/0;", "1 + * 2;", "?nothingofthekind"])
def test_run_goes_on_after_an_error_unless_told_to_stop(quatcli, fault):
    done = quatcli("run", "-", stdin=f"{fault}\n6*7;")
    assert (done.returncode, "Error" in done.stdout, "42" in done.stdout) == (1, True, True)
    done = quatcli("run", "--stop-on-error", "-", stdin=f"{fault}\n6*7;")
    assert (done.returncode, "42" in done.stdout) == (1, False)


def test_quit_ends_a_script(quatcli):
    done = quatcli("run", "-", stdin="quit;\n1/0;")
    assert (done.returncode, "1/0" in done.stdout) == (0, False)


def test_each_file_has_a_fresh_session(quatcli, tmp_path):
    (tmp_path / "one.qm").write_text("a := 1:")
    (tmp_path / "two.qm").write_text("a;")
    done = quatcli("run", "--format", "line", "one.qm", "two.qm")
    assert done.stdout == "> a := 1:\n\n> a;\na\n"


def test_json_by_the_extension_of_the_output(quatcli, tmp_path):
    done = quatcli("run", "-", "-o", "out.json", stdin="# note\n\na := 2;\n")
    assert (done.stdout, done.returncode) == ("", 0)
    assert [path.name for path in tmp_path.iterdir()] == ["out.json"]
    assert json.loads((tmp_path / "out.json").read_text()) == {
        "line": 3,
        "input": "a := 2;",
        "output": ["a := 2"],
        "warnings": [],
        "error": None,
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run"], "Missing argument"),
        (["run", "good.qm", "absent.qm"], "cannot read absent.qm"),
        (["run", "."], "cannot read ."),
        (["run", "good.qm", "-o", "no/folder.txt"], "cannot write no/folder.txt"),
        (["run", "good.qm", "-o", "."], "cannot write ."),
        (["run", "good.qm", "-o", "good.qm"], "would overwrite"),
        (["run", "good.qm", "--format", "pdf"], "--format"),
        (["run", "good.qm", "--width", "0"], "--width"),
        (["eval"], "Missing argument"),
        (["good.qm"], "quatcli run good.qm"),
        (["-i", "absent.qm"], "cannot read absent.qm"),
    ],
)
def test_a_wrong_call_runs_nothing(quatcli, tmp_path, arguments, message):
    (tmp_path / "good.qm").write_text("1;")
    done = quatcli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert (tmp_path / "good.qm").read_text() == "1;"


def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "long.qm").write_text("1;\n" * 20000)
    command = [sys.executable, "-m", "quatcli", "run", str(tmp_path / "long.qm")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_help(quatcli):
    assert "Calling sequence" in quatcli("help", "qmult").stdout
    assert "vprod" in quatcli("help", "cross", "product").stdout
    assert "Quaternions" in quatcli("help").stdout
    missed = quatcli("help", "qmlut")
    assert (missed.returncode, "qmult" in missed.stderr) == (1, True)
