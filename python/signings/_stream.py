"""An iterator over items that the native module makes in batches."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from . import _native

T = TypeVar("T")


class Stream(Iterator[T]):
    """Unlike a generator, it never seems to have ended when it was only interrupted."""

    def __init__(self, native: _native.Stream, make: Callable[[Any], T]) -> None:
        self._native, self._make = native, make
        self._ready: deque[Any] = deque()
        self._is_broken = False

    def __next__(self) -> T:
        if self._is_broken:
            raise RuntimeError(
                "this iterator was interrupted or failed; start it again"
            )
        self._is_broken = True
        if not self._ready:
            self._ready.extend(self._native.pull())
        if not self._ready:
            self._is_broken = False
            raise StopIteration
        item = self._make(self._ready.popleft())
        self._is_broken = False
        return item
