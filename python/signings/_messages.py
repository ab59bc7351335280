"""What the user is told while a call lasts: warnings and progress."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = bool | Callable[[float], object] | None


class SigningsWarning(UserWarning):
    """Something was dropped or set aside, or an input could mean another thing."""


def warn(message: str) -> None:
    """Warns at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message.removeprefix("warning: "), SigningsWarning, stacklevel=level)


class Meter:
    """Reports the progress of a call that has some equal parts, while it is entered."""

    def __init__(self, progress: Progress, verb: str, parts: int = 1) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise TypeError(
                f"progress must be True, False or a function, not {progress!r}"
            )
        self.progress, self.verb, self.parts = progress, verb, parts
        self.done, self.width, self.start = 0.0, 0, time.monotonic()

    def __enter__(self) -> Callable[..., None]:
        return self.advance

    def __exit__(self, error: object, *_: object) -> None:
        if self.width:
            self.show("")
        if error is None and callable(self.progress):
            self.progress(1.0)

    def advance(self, fraction: float, part: int = 0) -> None:
        self.done = max(self.done, (part + fraction) / self.parts)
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
        line = "\r" + text.ljust(self.width)
        print(line, end="" if text else "\r", file=sys.stderr, flush=True)
        self.width = len(text)
