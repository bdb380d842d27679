"""What holds for every command."""

import subprocess
import sys
from importlib import import_module
from itertools import product

import pytest

from quatcli import Session
from quatcli.commands.index import MODULES
from quatcli.commands.registry import DECLARED, Catalogue
from quatcli.syntax.tokens import quote_name

ODD_ARGUMENTS = ["0", "-1.5", "x", "[1, 2, 3]", "Quater(s, v)", "{}", "x = 1", "(z -> z)"]


def test_the_index_lists_each_declared_command_once():
    for module in MODULES:
        import_module(f"quatcli.commands.{module}")
    listed = [name for names in MODULES.values() for name in names.split()]
    assert sorted(listed) == sorted(name for name in DECLARED if ":-" not in name)


@pytest.mark.parametrize("name", Catalogue().names())
def test_wrong_arguments_get_a_message_of_ours(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lists = [", ".join(args) for count in range(3) for args in product(ODD_ARGUMENTS, repeat=count)]
    records = Session().run("".join(f"{quote_name(name)}({args}); restart;" for args in lists))
    assert len(records) == 2 * len(lists)
    assert [record.input for record in records if "internal" in (record.error or "")] == []


def test_a_quaternion_product_loads_no_heavy_library():
    program = (
        "import sys; from quatcli import Session;"
        "print(Session().run('qeval(qmult(Quater(a, u), Quater(b, v)));')[0].error,"
        "{'sympy', 'flint', 'mpmath', 'numpy', 'prompt_toolkit'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout == "None set()\n"
