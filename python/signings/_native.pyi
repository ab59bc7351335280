import os
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NoReturn, TypeAlias, final

from typing_extensions import Self

__all__ = [
    "DEFAULT_BUDGET",
    "Design",
    "Figure",
    "Matrix",
    "Question",
    "Stream",
    "__version__",
    "count",
    "decode",
    "distribution",
    "enumerate",
    "family_points",
    "figures",
    "find",
    "generate",
    "inspect",
    "lift",
    "main",
    "merge",
    "minimize",
    "notes",
    "number",
    "plan",
    "questions",
    "read",
    "report",
    "run",
    "sample",
    "solvability",
    "spectrum",
    "status",
    "verify",
    "write",
]

_Exact: TypeAlias = int | Fraction
_Fields: TypeAlias = dict[str, Any]
# The threads, or 0 for every core, and who hears of the fraction done.
_How: TypeAlias = tuple[int, Callable[[float], object]]
# The budget and the seed.
_Effort: TypeAlias = tuple[int, int]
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
class Question: ...

@final
class Design:
    def __new__(
        cls,
        samples: int,
        seed: int,
        confidence: float,
        width: float | None,
        negative: str,
        lanczos: bool,
    ) -> Self: ...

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
def questions(
    properties: Sequence[str], bounds: Sequence[str], strict: bool, diagonal: str | None
) -> list[tuple[Question, _Fields]]: ...
def count(matrix: Matrix, question: Question, engine: str, how: _How) -> _Fields: ...
def sample(
    matrix: Matrix, question: Question, design: Design, how: _How
) -> _Fields: ...
def distribution(
    matrix: Matrix,
    name: str,
    asked: tuple[str, list[str] | None, str | None],
    engine: str,
    design: Design | None,
    how: _How,
) -> _Fields: ...
def enumerate(
    matrix: Matrix,
    asked: tuple[str, Question | None, str | None],
    limit: int,
    with_spectra: bool,
    threads: int,
) -> Stream: ...
def spectrum(
    matrix: Matrix, how: _How
) -> tuple[tuple[_Exact, ...], tuple[float, ...], tuple[int, int, int]]: ...
def find(
    matrix: Matrix, question: Question, effort: _Effort, is_partition: bool, how: _How
) -> _Fields: ...
def minimize(
    matrix: Matrix, objective: str, diagonal: str, effort: _Effort, how: _How
) -> _Fields: ...
def solvability(
    matrix: Matrix, how: _How
) -> tuple[int, list[tuple[int, int]] | None]: ...
def inspect(
    matrix: Matrix, further: Sequence[Question], effort: _Effort, how: _How
) -> tuple[_Fields, list[bool | None]]: ...
def lift(matrix: Matrix, steps: int, seed: int, how: _How) -> Matrix: ...
def run(request: _Request, interval: float, how: _How) -> os.PathLike[str]: ...
def plan(request: _Request, how: _How) -> list[_Fields]: ...
def merge(shards: Sequence[str], out: str, force: bool, how: _How) -> None: ...
def verify(
    folder: str, selection: tuple[int | None, int, str | None], how: _How
) -> dict[str, int]: ...
def status(folder: str) -> list[_Fields]: ...
def report(folder: str, how: _How) -> list[str]: ...
def figures(folder: str) -> list[str]: ...
def notes() -> list[str]: ...
