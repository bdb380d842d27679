"""The line editor: the input, and below it the choices, the calling sequence and the search."""

from __future__ import annotations

import sys

from prompt_toolkit.application import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.filters import Condition, has_completions, has_focus, is_done
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.layout import (
    BufferControl,
    ConditionalContainer,
    Container,
    Dimension,
    FormattedTextControl,
    HSplit,
    Layout,
    VSplit,
    Window,
)
from prompt_toolkit.layout.menus import CompletionsMenuControl
from prompt_toolkit.layout.processors import (
    ConditionalProcessor,
    HighlightIncrementalSearchProcessor,
    HighlightMatchingBracketProcessor,
    HighlightSelectionProcessor,
    TabsProcessor,
)
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth
from prompt_toolkit.styles import Style
from prompt_toolkit.widgets import SearchToolbar

from quatcli import manual
from quatcli.frontend import terminal
from quatcli.frontend.prompt.completion import NameCompleter, calling_sequences
from quatcli.frontend.prompt.entry import is_ready, without_prompts
from quatcli.frontend.prompt.history import DiskHistory, history_path
from quatcli.frontend.prompt.keys import key_bindings
from quatcli.frontend.writer import PROMPT
from quatcli.session import Driver
from quatcli.syntax.highlight import QuatcliLexer

_MENU_ROWS = 8
_MOST_FORMS = 3
_STILL_OPEN = "the statement continues; Ctrl-C drops it"

# No white, black or yellow and no backgrounds: these read on light and dark terminals alike.
_STYLE = Style.from_dict(
    {
        "prompt": "bold",
        "hint": "ansicyan",
        "pygments.keyword": "bold",
        "pygments.operator.word": "bold",
        "pygments.name.builtin": "ansicyan",
        "pygments.name.function": "ansicyan",
        "pygments.name.constant": "ansimagenta",
        "pygments.name.variable": "ansimagenta",
        "pygments.literal.number": "ansigreen",
        "pygments.literal.string": "ansired",
        "pygments.comment": "italic ansibrightblack",
        "matching-bracket.cursor": "bg:default fg:default bold underline",
        "matching-bracket.other": "bg:default fg:default bold underline",
        "completion-menu": "bg:default fg:default",
        "completion-menu.completion.current": "bg:default fg:default reverse",
        "completion-menu.meta.completion": "bg:default ansicyan",
        "completion-menu.meta.completion.current": "bg:default ansicyan bold",
    }
)


class Editor:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._library = manual.installed()
        self._buffer = Buffer(
            completer=NameCompleter(driver, self._library),
            complete_while_typing=True,
            history=DiskHistory(history_path()),
            accept_handler=self._accept,
        )
        colour = terminal.has_colour(sys.stdout)
        self._application: Application[str] = Application(
            layout=Layout(self._screen()),
            key_bindings=key_bindings(driver, self._buffer),
            style=_STYLE,
            include_default_pygments_style=False,
            color_depth=ColorDepth.DEPTH_4_BIT if colour else ColorDepth.DEPTH_1_BIT,
        )

    def ask(self) -> str:
        """One input. Raises `KeyboardInterrupt` for Ctrl-C and `EOFError` for Ctrl-D."""
        self._buffer.reset()
        return without_prompts(self._application.run(), self._driver)

    def _accept(self, buffer: Buffer) -> bool:
        self._application.exit(result=buffer.text)
        return True  # The text stays on the screen.

    def _screen(self) -> Container:
        search = SearchToolbar(
            forward_search_prompt="search forward: ", backward_search_prompt="search history: "
        )
        control = BufferControl(
            self._buffer,
            lexer=PygmentsLexer(QuatcliLexer),
            search_buffer_control=search.control,
            preview_search=True,
            include_default_input_processors=False,
            input_processors=[
                HighlightIncrementalSearchProcessor(),
                HighlightSelectionProcessor(),
                ConditionalProcessor(HighlightMatchingBracketProcessor("()[]{}"), ~is_done),
                TabsProcessor(char1=" ", char2=" "),
            ],
        )
        text = Window(control, get_line_prefix=_prefix, wrap_lines=True, dont_extend_height=True)
        hint = Window(FormattedTextControl(self._hint), dont_extend_height=True, style="class:hint")
        menu = Window(
            CompletionsMenuControl(),
            height=Dimension(max=_MENU_ROWS),
            dont_extend_width=True,
            dont_extend_height=True,
            style="class:completion-menu",
        )
        editing = has_focus(self._buffer) & ~is_done
        return HSplit(
            [
                text,
                ConditionalContainer(hint, editing & Condition(lambda: bool(self._hint()))),
                ConditionalContainer(
                    VSplit([Window(width=1, height=1), menu]), editing & has_completions
                ),
                search,
            ]
        )

    def _hint(self) -> str:
        document = self._buffer.document
        lines = calling_sequences(document.text_before_cursor, self._library)[:_MOST_FORMS]
        if not lines and document.line_count > 1 and not document.current_line.strip():
            lines = [] if is_ready(document.text, self._driver) else [_STILL_OPEN]
        return "\n".join(" " * len(PROMPT) + line for line in lines)


def _prefix(line: int, wraps: int) -> StyleAndTextTuples:
    """Every line has the prompt, as in a transcript, so that the screen can be pasted back."""
    if wraps:
        return [("", " " * len(PROMPT))]
    return [("" if line else "class:prompt", PROMPT)]
