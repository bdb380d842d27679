"""The help pages: finding, parsing, searching and laying out the Markdown files of `help/`."""

from quatcli.manual.library import Library, NoSuchTopic, installed
from quatcli.manual.page import Example, Page
from quatcli.manual.topics import example_script, lookup

__all__ = ["Example", "Library", "NoSuchTopic", "Page", "example_script", "installed", "lookup"]
