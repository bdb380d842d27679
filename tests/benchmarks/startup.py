"""Starting, and working on a shared graph. The yardstick is the time to import SymPy."""

import compileall
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.measuring import in_quatcli, timed


def _whole_process(*command):
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))[0], None


def import_sympy():
    return _whole_process(sys.executable, "-c", "import sympy")


def eval_product():
    # An installed package has its bytecode, as SymPy does.
    compileall.compile_dir(Path(__file__).parents[2] / "quatcli", quiet=1)
    return _whole_process(Path(sys.executable).with_name("quatcli"), "eval", "qmult(q1,q2);")


def long_product(count):
    factors = ", ".join(f"Quater(s{at}, v{at})" for at in range(count))
    return lambda: in_quatcli(f"P := qeval(qmult({factors})): qdiff(P, t):")


WORKLOADS = {
    "start and print a product": {"quatcli": eval_product, "import sympy": import_sympy},
    "qeval and qdiff, 200 factors": {"quatcli": long_product(200), "import sympy": import_sympy},
    "qeval and qdiff, 2,000 factors": {"quatcli": long_product(2000)},
}
