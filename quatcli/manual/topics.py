"""What `?topic`, `??topic`, `???topic` and `example(topic)` answer."""

from __future__ import annotations

from quatcli.manual.layout import Layout
from quatcli.manual.library import Library, NoSuchTopic, installed
from quatcli.manual.page import CALLING_SEQUENCE, Page

_MOST_RESULTS = 15
_HOW_TO_ASK = (
    "?name shows a page, ??name its calling sequence and ???name its examples; "
    "example(name) runs them. ?some words searches all the pages."
)


def lookup(
    topic: str,
    marks: int = 1,
    *,
    width: int = 80,
    bold: bool = False,
    library: Library | None = None,
) -> str:
    """A page or a part of it, the index, a subject's pages, or the results of a search."""
    library = library or installed()
    layout = Layout(width, bold)
    topic = _bare(topic)
    page = library.find(topic)
    if page:
        return _part(page, marks, layout)
    subjects = library.subjects()
    if topic in ("", "index"):
        lists = [layout.listing(name.capitalize(), pages) for name, pages in subjects.items()]
        return "\n\n".join([*lists, "\n".join(layout.wrap(_HOW_TO_ASK, "", ""))])
    if topic.casefold() in subjects:
        return layout.listing(topic.capitalize(), subjects[topic.casefold()])
    found = library.search(topic)
    if not found:
        raise library.missing(topic)
    lines = [layout.listing(f"Pages that mention {topic}", found[:_MOST_RESULTS])]
    if len(found) > _MOST_RESULTS:
        lines.append(f"  and {len(found) - _MOST_RESULTS} more")
    if near := library.near_misses(topic):
        lines += layout.wrap(f"Similar names: {', '.join(near)}", "", "  ")
    return "\n".join(lines)


def example_script(topic: str, *, library: Library | None = None) -> str:
    """The inputs of a page's examples, as a script."""
    library = library or installed()
    page = library.find(_bare(topic))
    if page is None:
        raise library.missing(_bare(topic))
    if not page.examples:
        raise NoSuchTopic(f"the page on {page.names[0]} has no examples")
    return "".join(f"{line}\n" for example in page.examples for line in example.inputs)


def _bare(topic: str) -> str:
    """Forgive `?qmult;`, `?qmult()` and quotes, but keep a topic that is only such signs."""
    topic = " ".join(topic.split())
    bare = topic.rstrip("; ").removesuffix("()").strip("`\"'")
    return bare or topic.rstrip(";")


def _part(page: Page, marks: int, layout: Layout) -> str:
    if marks <= 1:
        return layout.page(page)
    wanted = "calling sequence" if marks == 2 else "examples"
    blocks = page.section(CALLING_SEQUENCE) if marks == 2 else page.transcripts
    name = page.names[0]
    return layout.blocks(blocks) or f"The page on {name} has no {wanted}; ?{name} shows all of it."
