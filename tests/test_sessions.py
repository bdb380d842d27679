"""The scripts of `sessions/` give the transcripts beside them.

To renew one: `quatcli run --update sessions/x.qm`, and read the diff.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from quatcli import Session
from tests.running import last

ROOT = Path(__file__).parent.parent
SESSIONS = ROOT / "sessions"


@pytest.mark.parametrize("script", sorted(SESSIONS.glob("*.qm")), ids=lambda path: path.stem)
def test_script_gives_its_transcript(script, tmp_path):
    command = [sys.executable, "-m", "quatcli", "run", "--check", script]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def closing_results():
    """The result at which the paper stops, and the short one."""
    session = Session()
    assert last((SESSIONS / "three_rotations.qm").read_text("utf-8"), session) == "true"
    return last("result;", session), last("short;", session)


@pytest.mark.parametrize("seed", range(3))
def test_closing_result_is_the_rotation_that_scipy_composes(closing_results, seed):
    random = np.random.default_rng(seed)
    n1, n2, n3 = Rotation.from_quat(random.normal(size=4)).as_matrix().T
    n = random.normal(size=3)
    n /= np.linalg.norm(n)
    a2, a3, o = random.uniform(-3, 3, size=3)
    frame = Rotation.from_rotvec(a3 * n3) * Rotation.from_rotvec(a2 * n2)
    x, y, z, s = (frame * Rotation.from_rotvec(o * n) * frame.inv()).as_quat()

    values = {"n1": n1, "n2": n2, "n3": n3, "n": n, "a2(t)": a2, "a3(t)": a3, "o(t)": o}
    point = ", ".join(f"{left} = {value.tolist()}" for left, value in values.items())
    for result in closing_results:
        scalar, vector = json.loads(last(f"Digits := 16: [op(subs({{{point}}}, {result}))];"))
        assert [scalar, *vector] == pytest.approx([s, x, y, z], abs=1e-12)
