"""Exceptions and warnings, with the command line's options spelled as keywords."""

from __future__ import annotations

import contextlib
import inspect
import os
import re
import warnings
from collections.abc import Iterable, Iterator

from flp import _native


class InputError(ValueError):
    """An input, a list or a keyword is not as it has to be."""


class UnsolvedError(ValueError):
    """The problem has no solution, or the method cannot find one."""


class FlpWarning(UserWarning):
    """Something was moved, merged, dropped or guessed on the way to an answer."""


_WORDS = {
    "components": "all|largest",
    "cost": "time",
    "direction": "ignore|to-site|from-site|round-trip",
    "grid": "octile|corners|four",
    "method": "refined|fastmap|exact|pam|ilp",
    "metric": "graph|any-angle",
    "objective": "median|centre|cover|fewest",
}

_HINTS = {
    "`max-snap`": "`max_snap`",
    "`--snap-column` adds each row's to `--assignment`": "assignment_frame() has each row's",
    "or else `--format matrix`": "or else `--format matrix` (for a DataFrame, flp.CostMatrix)",
}

# Quoted text is the user's own, and stays as it is.
_OPTION = re.compile(
    r'"(?:[^"\\]|\\.)*"'
    r"|`--(?P<flag>[a-z-]+)(?: (?P<value>[^`]*))?`"
    r"|(?<![\w-])(?:-(?P<k>k)|--(?P<bare>[a-z][a-z-]+))\b"
    rf"(?: (?:<(?P<blank>\w+)>|(?P<word>{'|'.join(_WORDS.values())})\b))?"
)


def _as_keyword(match: re.Match[str]) -> str:
    option = match["flag"] or match["k"] or match["bare"]
    if option is None:
        return match[0]
    keyword, value = option.replace("-", "_"), match["value"] or match["word"]
    if keyword == "column" and value and "=" in value:
        choices = (choice.partition("=") for choice in value.split(" --column "))
        titles = {role: title.strip("\"'") for role, _, title in choices}
        return f"`column={titles}`"
    if value:
        return f"`{keyword}={value if value[0].isdigit() else repr(value)}`"
    return f"`{keyword}=...`" if match["blank"] else f"`{keyword}`"


def reworded(message: str) -> str:
    for hint, ours in _HINTS.items():
        message = message.replace(hint, ours)
    return _OPTION.sub(_as_keyword, message)


def summary(text: str) -> str:
    """The command line's summary, of which only the first paragraph names options."""
    first, gap, rest = text.partition("\n\n")
    return reworded(first) + gap + rest


def warn(messages: Iterable[str]) -> None:
    """Shows each message at the line that called this package."""
    frame, level = inspect.currentframe(), 1
    ours = os.path.dirname(__file__) + os.sep
    while frame and frame.f_code.co_filename.startswith((ours, contextlib.__file__)):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(reworded(message), FlpWarning, stacklevel=level)


@contextlib.contextmanager
def translated() -> Iterator[None]:
    """Raises a failure of the native module as one of the public exceptions."""
    try:
        yield
    except _native.Failure as failure:
        kind, message, earlier = failure.args
        warn(earlier)
        kinds = {"input": InputError, "unsolved": UnsolvedError}
        raise kinds.get(kind, RuntimeError)(reworded(message)) from None
