"""Numbers and questions, from what users give to what the native module takes."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, SupportsFloat, TypeAlias, TypedDict

from . import _native
from ._messages import Progress

Bound: TypeAlias = str | SupportsFloat
Bounds: TypeAlias = list[Any] | tuple[Bound, ...] | range
Properties: TypeAlias = list[str] | tuple[str, ...]
Diagonal: TypeAlias = Literal["signed", "fixed"]
Engine: TypeAlias = Literal["auto", "second-split", "no-symmetry", "reference"]
# A question, with the fields that it gives to its result.
Asked: TypeAlias = tuple[_native.Question, dict[str, Any]]

MAX_THREADS = 4096


class Options(TypedDict, total=False):
    """The keywords that the overloads of `count`, `sample` and `find` share."""

    strict: bool
    diagonal: Diagonal | None
    weight: str | None
    seed: int
    threads: int | None
    progress: Progress


def type_name(value: object) -> str:
    return type(value).__name__


def library(value: object) -> str:
    """The package that defines the type of a value."""
    return type(value).__module__.partition(".")[0]


def exact(value: Any) -> int | Fraction | str:
    """A number as the native module takes it. Text goes to the parser that reads files."""
    if isinstance(value, int):
        return value
    if isinstance(value, float):
        is_small_integer = value.is_integer() and abs(value) < 2**53
        return int(value) if is_small_integer else float.__repr__(value)
    if isinstance(value, Fraction):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return str(value)
    if library(value) == "numpy" and value.dtype == bool and value.ndim == 0:
        return int(value)
    if library(value) == "sympy" and getattr(value, "is_Number", False):
        return str(value)
    raise TypeError(f"expected a real number, not the {type_name(value)} {value!r}")


def spelt(name: str, value: object) -> str:
    """A number, or an expression of SymPy or Sage, as it would be typed."""
    if isinstance(value, str) or library(value) in ("sympy", "sage"):
        return str(value)
    try:
        if not isinstance(value, bool):
            return str(exact(value))
    except TypeError:
        pass
    raise TypeError(f"{name} must be a real number or text, not {type_name(value)}")


def whole(name: str, value: Any, least: int = 0) -> int:
    """Also takes floats such as 1e6, as the command line does."""
    if type(value) is int:
        number = value
    elif isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {type_name(value)}")
    elif isinstance(value, numbers.Integral):
        number = operator.index(value)
    else:
        number = int(float(value)) if float(value).is_integer() else -1
    if not least <= number < 2**64:
        raise ValueError(
            f"{name} must be a whole number from {least} to 2^64 - 1, not {value}"
        )
    return number


def thread_count(threads: int | None) -> int:
    """The native module takes 0 for every core."""
    count = 0 if threads is None else whole("threads", threads, 1)
    if count > MAX_THREADS:
        raise ValueError(f"threads must be at most {MAX_THREADS}, not {count}")
    return count


def is_several(value: object) -> bool:
    if value is None or isinstance(value, str | bytes | dict):
        return False
    # Sage's numbers can be iterated over, but have no length.
    return isinstance(value, Iterable) and hasattr(value, "__len__")


def questions(
    properties: Any, bounds: Any, strict: bool, diagonal: str | None
) -> list[Asked]:
    """A question for each property and, if it takes one, for each bound."""
    names = tuple(properties) if is_several(properties) else (properties,)
    for name in names:
        if not isinstance(name, str):
            raise TypeError(
                f'a property is a name such as "ramanujan", not {type_name(name)}'
            )
    texts: tuple[str, ...] = ()
    if bounds is not None:
        given = bounds if is_several(bounds) else (bounds,)
        texts = tuple(spelt("bound", bound) for bound in given)
    if not names or (bounds is not None and not texts):
        raise ValueError("a list of properties or of bounds must not be empty")
    return _parsed(names, texts, bool(strict), diagonal)


@lru_cache(maxsize=256)
def _parsed(
    names: tuple[str, ...], bounds: tuple[str, ...], strict: bool, diagonal: str | None
) -> list[Asked]:
    return _native.questions(names, bounds, strict, diagonal)
