"""What the user is told while a call lasts: warnings and progress."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable
from typing import Any, TypeAlias

from . import _native

Progress: TypeAlias = bool | Callable[[float], object] | None


class SigningsWarning(UserWarning):
    """Something was dropped or set aside, or an input or a question could mean another thing."""


def warn(message: str) -> None:
    """Warns at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    message = _native.with_keywords(message.removeprefix("warning: "))
    warnings.warn(message, SigningsWarning, stacklevel=level)


class Meter:
    """Reports the progress of a call, while it is entered."""

    done, width = 0.0, 0
    # The notebook's output that holds the line.
    output: Any = None

    def __init__(self, progress: Progress, verb: str) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise TypeError(
                f"progress must be True, False or a function, not {progress!r}"
            )
        self.progress, self.verb, self.start = progress, verb, time.monotonic()

    def __enter__(self) -> Callable[[float], None]:
        return self.advance

    def __exit__(self, error: object, *_: object) -> None:
        if self.output:
            end = "done in" if error is None else "stopped after"
            self.show(f"{self.verb}: {end} {time.monotonic() - self.start:,.1f} s")
        elif self.width:
            self.show("")
        if error is None and callable(self.progress):
            self.progress(1.0)

    def advance(self, fraction: float) -> None:
        self.done = max(self.done, fraction)
        if callable(self.progress):
            self.progress(self.done)
        elif self.progress:
            spent = time.monotonic() - self.start
            text = f"{self.verb}: {spent:,.0f} s so far"
            if self.done > 0:
                left = spent * (1 - self.done) / self.done
                text += f", {int(100 * self.done)}% done, {left:,.0f} s left"
            self.show(text)

    def show(self, text: str) -> None:
        # A notebook would keep every line that is written, so one output is updated.
        if self.output:
            self.output.update({"text/plain": text}, raw=True)
        elif _is_notebook():
            display = sys.modules["IPython.display"].display
            self.output = display({"text/plain": text}, raw=True, display_id=True)
        else:
            line = "\r" + text.ljust(self.width)
            print(line, end="" if text else "\r", file=sys.stderr, flush=True)
            self.width = len(text)


def _is_notebook() -> bool:
    has_display = "IPython.display" in sys.modules
    return has_display and hasattr(sys.modules["IPython"].get_ipython(), "kernel")
