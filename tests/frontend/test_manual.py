"""The help reader, on a small library of its own."""

import pytest

from quatcli.manual import Library, NoSuchTopic, example_script, lookup

PAGE = """\
# vprod, cross - the cross product

## Calling sequence
    vprod(u, v)

## Description
The vector at right angles to `u` and `v`, whose length is the area that they span. See
`` `qtrans/rule` `` for **more**.

| Sign | Meaning |
|---|---|
| `a \\| b` | beside |

## Examples
    > f := proc(x)
        x end:
    > vprod(u, u);
    0

## See also
`syntax`, `` `qtrans/rule` ``
"""


@pytest.fixture
def library(tmp_path):
    (tmp_path / "vectors").mkdir()
    (tmp_path / "vectors" / "vprod.md").write_text(PAGE)
    (tmp_path / "syntax.md").write_text("# syntax - the language\n\nNo cross product here.\n")
    return Library(tmp_path)


@pytest.mark.parametrize("topic", ["cross", "VPROD", " vprod; ", "`vprod`", "vprod()"])
def test_ways_to_name_a_page(library, topic):
    assert lookup(topic, library=library).startswith("vprod, cross - the cross product\n")


def test_page_is_plain_text_of_the_given_width(library):
    text = lookup("vprod", width=40, library=library)
    assert max(map(len, text.splitlines())) <= 40
    assert "See `qtrans/rule` for more." in " ".join(text.split())
    assert "a | b  beside" in text


def test_parts_of_a_page(library):
    assert lookup("vprod", 2, library=library).strip() == "vprod(u, v)"
    assert lookup("vprod", 3, library=library).endswith("> vprod(u, u);\n    0")
    assert "has no examples" in lookup("syntax", 3, library=library)
    assert example_script("vprod", library=library) == "f := proc(x)\n  x end:\nvprod(u, u);\n"
    assert library.find("vprod").see_also == ["syntax", "qtrans/rule"]


def test_index_is_by_subject(library):
    index = lookup("", library=library)
    assert index.index("General") < index.index("syntax") < index.index("Vectors")
    assert "syntax" not in lookup("vectors", library=library)


def test_search_puts_the_best_page_first(library):
    found = lookup("cross product", library=library)
    assert found.index("vprod") < found.index("syntax")


def test_a_miss_names_the_near_ones(library):
    with pytest.raises(NoSuchTopic, match="did you mean vprod"):
        lookup("vprud", library=library)
    with pytest.raises(NoSuchTopic, match="lists the topics"):
        lookup("([*", library=library)
    with pytest.raises(NoSuchTopic, match="no examples"):
        example_script("syntax", library=library)
