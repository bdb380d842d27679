"""Transcripts in Markdown, LaTeX and HTML."""

import shutil
import subprocess
from html.parser import HTMLParser

import pytest

MARKUP = r"<script>x</script> & $5 \end{session} \nosuch 100% *b* [a](b) ``` é θ"
QUOTED = MARKUP.replace("\\", "\\\\")
SCRIPT = f"""\
# {MARKUP}
# goes on.
#
# Another paragraph.
s := "{QUOTED}";
`a_b<i>%` := x^2/(1 + y);
printf("%s", s);
1/0;
expand((a + b + c + 1)^9);
"""


@pytest.fixture
def publish(quatcli, tmp_path):
    def publish(name, *options):
        (tmp_path / "a_b.qm").write_text(SCRIPT, "utf-8")
        done = quatcli("run", "a_b.qm", *options, "-o", name)
        assert (done.returncode, done.stderr) == (1, "")
        return (tmp_path / name).read_text("utf-8")

    return publish


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(dict(attributes))

    def handle_data(self, data):
        self.texts.append(data)


def test_html_is_typeset_and_needs_nothing_else(publish):
    page = Page(publish("out.html"))
    assert {"math", "mfrac", "msup"} <= set(page.tags)
    assert not {"script", "link", "i"} & set(page.tags)
    assert not {"src", "href"} & page.attributes
    assert {f"{MARKUP}\ngoes on.", "Another paragraph.", MARKUP} <= set(page.texts)


def test_several_scripts_make_one_page(publish):
    source = publish("out.html", "a_b.qm")
    assert [Page(source).tags.count(tag) for tag in ("body", "h2")] == [1, 2]
    assert publish("out.html", "a_b.qm", "-j2") == source


def test_markdown_keeps_text_as_text(publish):
    text = publish("out.md")
    assert text.startswith(r"&lt;script&gt;x&lt;/script&gt; &amp; \$5 \\end{session}")
    assert r"\*b\* \[a\](b) \`\`\`" in text
    assert f"````text\n{MARKUP}\n````" in text
    assert "\\frac{x^{2}}{y + 1}\n$$\n" in text
    assert "$$\n\\begin{aligned}\n& a^{9}" in text
    assert "displaybreak" not in text


def test_the_format_option_overrules_the_extension(publish):
    assert publish("out.md", "--format", "latex").startswith("\\documentclass")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_fits_the_page(publish, tmp_path):
    assert publish("out.tex", "a_b.qm", "--time").isascii()
    command = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "out.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
