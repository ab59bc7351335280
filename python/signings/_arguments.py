"""Numbers and keywords, from what users give to what the native module takes."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, SupportsFloat, TypeAlias, TypedDict

from ._messages import Progress

Bound: TypeAlias = str | SupportsFloat
Bounds: TypeAlias = list[Any] | tuple[Bound, ...] | range
Property: TypeAlias = Literal[
    "invertible", "singular", "psd", "bounded", "radius", "ramanujan", "ramanujan-upper"
]
Properties: TypeAlias = list[Property] | tuple[Property, ...]
Statistic: TypeAlias = Literal[
    "determinant",
    "rank",
    "spectrum",
    "inertia",
    "largest",
    "smallest",
    "radius",
    "frustration",
]
Objective: TypeAlias = Literal[
    "radius", "largest", "determinant", "rank", "frustration"
]
MatrixKind: TypeAlias = Literal["adjacency", "laplacian"]
UpTo: TypeAlias = Literal["switching", "isomorphism", "nothing"]
Diagonal: TypeAlias = Literal["signed", "fixed"]
Engine: TypeAlias = Literal["auto", "second-split", "no-symmetry", "reference"]
# The options of a request by their keys in a config, with numbers as text.
Keywords: TypeAlias = dict[str, bool | str | tuple[str, ...] | None]

MAX_THREADS = 4096


class Common(TypedDict, total=False):
    """The keywords of every function that asks something of a graph, for overloads."""

    weight: str | None
    seed: int
    threads: int | None
    progress: Progress


class OfMatrix(Common, total=False):
    matrix: MatrixKind


class Options(OfMatrix, total=False):
    strict: bool
    diagonal: Diagonal | None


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


def names(what: str, value: Any) -> tuple[str, ...]:
    """One name or a list of them."""
    given = tuple(value) if is_several(value) else (value,)
    for name in given:
        if not isinstance(name, str):
            raise TypeError(f"{what} must be a name, not {type_name(name)}")
    if not given:
        raise ValueError(f"the list given for {what} must not be empty")
    return given


def bounded(bound: Any, strict: bool, diagonal: str | None, matrix: str) -> Keywords:
    """The keywords that turn a property into questions."""
    texts = None
    if bound is not None:
        given = bound if is_several(bound) else (bound,)
        texts = names("bound", [spelt("bound", own) for own in given])
    return {
        "bound": texts,
        "strict": bool(strict),
        "diagonal": diagonal,
        "matrix": matrix,
    }
