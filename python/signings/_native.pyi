import os
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NoReturn, TypeAlias, final

from typing_extensions import Self

__all__ = [
    "DEFAULT_BUDGET",
    "Figure",
    "Matrix",
    "Request",
    "Stream",
    "__version__",
    "decode",
    "family_points",
    "figures",
    "generate",
    "main",
    "merge",
    "notes",
    "number",
    "plan",
    "read",
    "report",
    "run",
    "status",
    "verify",
    "with_keywords",
    "write",
]

_Exact: TypeAlias = int | Fraction
_Fields: TypeAlias = dict[str, Any]
# The threads, or 0 for every core, and who hears of the fraction done.
_How: TypeAlias = tuple[int, Callable[[float], object]]
# The config, the folder, the shard, extend and force.
_Request: TypeAlias = tuple[str, str | None, str | None, bool, bool]

__version__: str
DEFAULT_BUDGET: int

@final
class Matrix:
    def __new__(
        cls,
        order: int,
        rows: Sequence[int],
        columns: Sequence[int],
        values: Sequence[_Exact | str] | None,
        has_mirrors: bool = False,
    ) -> Self: ...
    @property
    def order(self) -> int: ...
    @property
    def size(self) -> int: ...
    def edges(self) -> list[tuple[int, int]]: ...
    def entries(self) -> tuple[list[int], list[int], list[_Exact]]: ...
    def signed(self, negative: Sequence[bool]) -> Matrix: ...
    def encode(self) -> str | None: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

@final
class Request:
    def __new__(
        cls,
        keywords: Sequence[tuple[str, bool | str | Sequence[str]]],
        blank: _Fields,
        make: Callable[[_Fields, Any], object],
        warn: Callable[[str], None],
    ) -> Self: ...
    def answer(self, graph: object, how: _How) -> list[Any]: ...
    def classes(self, graph: object, threads: int) -> Stream: ...
    def census(self, graphs: Iterable[object], count: int, how: _How) -> list[Any]: ...

@final
class Figure: ...

@final
class Stream:
    def pull(self) -> list[Any]: ...

def main(args: Sequence[str]) -> NoReturn: ...
def number(value: _Exact | str) -> _Exact: ...
def decode(text: str) -> Matrix: ...
def family_points(spec: str) -> int: ...
def generate(spec: str, instances: int, seed: int) -> Stream: ...
def read(path: str, options: Sequence[tuple[str, str]]) -> Stream: ...
def write(
    path: str, format: str, graphs: Iterable[tuple[Matrix, list[str]]]
) -> None: ...
def with_keywords(message: str) -> str: ...
def run(request: _Request, interval: float, how: _How) -> os.PathLike[str]: ...
def plan(request: _Request, how: _How) -> list[_Fields]: ...
def merge(
    shards: Sequence[str], out: str, terms: tuple[bool, bool, str], how: _How
) -> None: ...
def verify(
    folder: str, selection: tuple[int | None, int, str | None], how: _How
) -> dict[str, int]: ...
def status(folder: str) -> list[_Fields]: ...
def report(folder: str, how: _How) -> list[str]: ...
def figures(folder: str) -> list[str]: ...
def notes() -> list[str]: ...
