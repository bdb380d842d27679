"""Settings of the front end, and help."""

from __future__ import annotations

from collections.abc import Mapping

from quatcli.commands.registry import structural
from quatcli.interpreter.command import LAZY, Argument, many, optional
from quatcli.interpreter.context import Context
from quatcli.interpreter.host import HelpAsked
from quatcli.kernel.containers import sequence
from quatcli.kernel.errors import MathError
from quatcli.kernel.terms import FALSE, TRUE, Name, String, Term, integer_value, name, number

_NARROWEST, _WIDEST = 20, 10_000
_TRUTHS: dict[Term, object] = {TRUE: True, FALSE: False}
# The attribute of `Settings` behind each word, and its values; None for a width.
_SETTINGS: dict[str, tuple[str, Mapping[Term, object] | None]] = {
    "prettyprint": ("prettyprint", {number(level): level for level in range(3)}),
    "labelling": ("labelling", _TRUTHS),
    "labeling": ("labelling", _TRUTHS),
    "quotes": ("quote_dittos", {name("dittos"): True, name("strings"): False}),
    "notation": ("infix", {name("prefix"): False, name("infix"): True}),
    "screenwidth": ("width", None),
}


def _chosen(word: str, choices: Mapping[Term, object] | None, argument: Argument) -> object:
    if choices is not None and (typed := argument.words()) in choices:
        return choices[typed]
    value = argument.value()
    if choices is not None and value in choices:
        return choices[value]
    if choices is None and _NARROWEST <= (integer_value(value) or 0) <= _WIDEST:
        return integer_value(value)
    allowed = list(choices) if choices else f"{_NARROWEST} to {_WIDEST}"
    raise MathError("{word} may be {allowed}, but not {x}", word=word, allowed=allowed, x=value)


@structural("interface", many(LAZY))
def interface(context: Context, *arguments: Argument) -> Term:
    """Gives the values from before the call. Nothing changes unless all of it is valid."""
    before, changes = [], {}
    for argument in arguments:
        sides = argument.split("=")
        word = (sides[0] if sides else argument).words()
        if not isinstance(word, Name) or word.text not in _SETTINGS:
            raise MathError(
                "there is no setting {word}; there are {known}",
                word=word or argument.quoted(),
                known=[text for text in _SETTINGS if text != "labeling"],
            )
        attribute, choices = _SETTINGS[word.text]
        old = getattr(context.settings, attribute)
        before.append(next(k for k in choices if choices[k] == old) if choices else number(old))
        if sides:
            changes[attribute] = _chosen(word.text, choices, sides[1])
    vars(context.settings).update(changes)
    return sequence(*before)


def topic_of(argument: Argument) -> str:
    topic = argument.quoted()
    if not isinstance(topic, Name | String):
        raise MathError("expects a topic, but received {topic}", topic=topic)
    return topic.text


@structural("help", optional(LAZY))
def ask_for_help(context: Context, topic: Argument | None = None) -> None:
    context.emit(HelpAsked(topic_of(topic) if topic else "", 1))
