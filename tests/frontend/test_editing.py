"""How the prompt reads unfinished and pasted text."""

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from quatcli import manual
from quatcli.frontend.prompt.completion import NameCompleter
from quatcli.frontend.prompt.cursor import surroundings
from quatcli.frontend.prompt.entry import without_prompts
from quatcli.session import Driver


@pytest.mark.parametrize(
    ("before", "calls", "in_prose"),
    [
        ("f(g(x), [h(", ["h", "f"], False),
        ('qtrans(", ', ["qtrans"], False),
        ('printf("a) b", ', ["printf"], False),
        ('read "qm', [], True),
        ("f( # g(", ["f"], True),
        ("(* f( *)", [], False),
        ("f(1; )) g(", ["g"], False),
    ],
)
def test_surroundings(before, calls, in_prose):
    assert surroundings(before) == (calls, in_prose)


@pytest.mark.parametrize(
    ("pasted", "script"),
    [
        ("> a;\n   a\n> b;\n   b", "a;\nb;"),
        ("    > f(1,\n      2);\n    3", "f(1,\n      2);"),
        ("   a\n> b;\n   b\n> c;", "b;\nc;"),
        ("if a\n> b then c fi;", "if a\n> b then c fi;"),
    ],
)
def test_prompts_are_taken_from_transcripts_only(pasted, script):
    assert without_prompts(pasted, Driver()) == script


def offers(text):
    completer = NameCompleter(Driver(), manual.installed())
    request = CompleteEvent(completion_requested=True)
    return [choice.text for choice in completer.get_completions(Document(text), request)]


def test_options_are_offered_inside_their_command():
    assert "force" in offers("quat2rot(q, fo")
    assert "force" not in offers("qmult(q, fo")


def test_nothing_is_offered_in_a_comment():
    assert "qmult" in offers("qm")
    assert offers("# qm") == []
