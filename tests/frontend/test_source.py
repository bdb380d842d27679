"""Scripts read the same however they were saved."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from quatcli import Session
from quatcli.syntax.source import decode_source, read_source

SCRIPT = "# Poincaré’s café\nx := 1;\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    path = tmp_path / "script.qm"
    path.write_bytes(SCRIPT.replace("\n", line_end).encode(encoding))
    assert read_source(path) == SCRIPT


def test_one_latin_line_does_not_spoil_the_rest():
    assert decode_source("# é\n".encode("latin-1") + "θ;".encode()) == "# é\nθ;"


@given(st.binary())
def test_any_bytes_become_text(data):
    assert "\r" not in decode_source(data)


def test_colour_codes_from_a_terminal_are_spaces():
    (record,) = Session().run("\x1b[32m# note\x1b[0m\n6*\x1b[1;31m7\x1b[0m;")
    assert record["output"] == ["42"]
