"""Experiments, which a config describes and a folder of tables holds."""

from __future__ import annotations

import csv
import json
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from html import escape
from pathlib import Path
from typing import Any, TypeVar

from . import _native
from ._arguments import Engine, thread_count, whole
from ._graph import PathLike
from ._messages import Meter, Progress, warn

T = TypeVar("T")
Rows = list[dict[str, Any]]

# These stay text even where they look like numbers.
TEXT_COLUMNS = {"family", "parameters", "file", "graph", "bound", "low", "high"}
TEXT_COLUMNS |= {"independent_set", "neighbours", "charpoly", "eigenvalues"}
TEXT_COLUMNS |= {"value_exact", "switched", "canonical", "lift", "vertex_names"}
RATIONAL = re.compile(r"-?\d+(/\d+)?")
DECIMAL = re.compile(r"-?(\d+\.?\d*(e[-+]?\d+)?|inf)")


@dataclass(frozen=True)
class Run:
    """The folder of a finished run. A notebook shows its figures.

    Each table is read when it is asked for, as a list of dictionaries with exact
    integers. A table that the run did not write is empty.
    """

    folder: Path

    def __fspath__(self) -> str:
        return os.fspath(self.folder)

    @property
    def results(self) -> Rows:
        """A row for each graph and question."""
        return self.table("results.csv")

    @property
    def summary(self) -> Rows:
        """A row for each family or file, and question."""
        return self.table("summary.csv")

    @property
    def histograms(self) -> Rows:
        """A row for each value of each distribution."""
        return self.table("histograms.csv")

    @property
    def findings(self) -> Rows:
        """A row for each graph and property of `find`."""
        return self.table("findings.csv")

    @property
    def optima(self) -> Rows:
        """A row for each graph and objective of `minimize`."""
        return self.table("optima.csv")

    @property
    def listings(self) -> Rows:
        """A row for each list of `enumerate`, with its number of classes."""
        return self.table("listings.csv")

    @property
    def classes(self) -> Rows:
        """A row for each class of those lists."""
        return self.table("classes.csv")

    @property
    def manifest(self) -> dict[str, Any]:
        """The config, the versions, the timings and the checksums."""
        return dict(json.loads(Path(self, "manifest.json").read_bytes()))

    def figures(self) -> list[str]:
        """The figures of its report as SVG. Nothing is written."""
        return _performed(
            "drawing", 1, None, lambda _: _native.figures(os.fspath(self))
        )

    def _repr_html_(self) -> str:
        figures = self.figures() if "summary.csv" in self.manifest["files"] else []
        return f"<p><code>{escape(repr(self))}</code></p>" + "".join(figures)

    def table(self, name: str) -> Rows:
        """The rows of any table of the run, such as "frustration.csv"."""
        if name not in self.manifest["files"]:
            return []
        limit = csv.field_size_limit(2**31 - 1)
        try:
            with Path(self, name).open(encoding="utf-8", newline="") as file:
                rows = csv.DictReader(file)
                return [{key: _cell(key, row[key]) for key in row} for row in rows]
        finally:
            csv.field_size_limit(limit)


def _cell(column: str, text: str) -> object:
    if not text:
        return None
    if column in TEXT_COLUMNS:
        # An apostrophe keeps a spreadsheet from taking the text for a formula.
        return re.sub(r"^'(?=\s*[-=+@])", "", text)
    if RATIONAL.fullmatch(text):
        # Unlike int, Decimal reads any number of digits.
        above, *below = (int(Decimal(part)) for part in text.split("/"))
        return Fraction(above, *below) if below else above
    if DECIMAL.fullmatch(text):
        return float(text)
    return {"true": True, "false": False}.get(text, text)


def _performed(
    verb: str,
    threads: int | None,
    progress: Progress,
    work: Callable[[tuple[int, Callable[[float], object]]], T],
) -> T:
    try:
        with Meter(progress, verb) as advance:
            return work((thread_count(threads), advance))
    finally:
        for note in _native.notes():
            warn(note)


def _policy(extend: bool, force: bool) -> tuple[bool, bool]:
    if extend and force:
        raise ValueError("extend keeps earlier work and force discards it; choose one")
    return bool(extend), bool(force)


def _request(
    config: PathLike,
    out: PathLike | None,
    shard: tuple[int, int] | str | None,
    extend: bool,
    force: bool,
) -> tuple[str, str | None, str | None, bool, bool]:
    if not (shard is None or isinstance(shard, str)):
        shard = "/".join(str(whole("shard", number)) for number in shard)
    folder = None if out is None else os.fspath(out)
    return os.fspath(config), folder, shard, *_policy(extend, force)


def run(
    config: PathLike,
    out: PathLike | None = None,
    *,
    shard: tuple[int, int] | str | None = None,
    extend: bool = False,
    force: bool = False,
    checkpoint_interval: float = 5.0,
    threads: int | None = None,
    progress: Progress = None,
) -> Run:
    """Runs the experiment of a TOML config into a folder, by default results/NAME.

    After an interruption, the same call resumes. `shard=(i, n)` does only part i of n,
    counting from 0. `extend` keeps the rows of an earlier form of the config, and
    `force` discards the folder's run.
    """
    if not 0.001 <= checkpoint_interval <= 1e9:
        raise ValueError("checkpoint_interval must be from 0.001 to 1e9 seconds")
    request = _request(config, out, shard, extend, force)
    folder = _performed(
        "running",
        threads,
        progress,
        lambda how: _native.run(request, checkpoint_interval, how),
    )
    return Run(Path(folder).absolute())


def plan(
    config: PathLike,
    out: PathLike | None = None,
    *,
    extend: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Rows:
    """What `run` would do and what it would cost, as `run --dry-run` shows it."""
    request = _request(config, out, None, extend, False)
    return _performed(
        "planning", threads, progress, lambda how: _native.plan(request, how)
    )


def merge(
    shards: Iterable[PathLike] | PathLike,
    out: PathLike,
    *,
    force: bool = False,
    extend: bool = False,
    experiment: str | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Run:
    """Joins the folders of all shards, or those in one folder, into a whole run.

    `extend` keeps an earlier run of `out` in a subfolder, and `force` discards it.
    With `experiment`, the shards must have that id, or one that starts so.
    """
    terms = *_policy(extend, force), experiment or ""
    each = [shards] if isinstance(shards, str | os.PathLike) else shards
    folders = [os.fspath(folder) for folder in each]
    if not folders:
        raise ValueError("there are no shards to merge")
    _performed(
        "merging",
        threads,
        progress,
        lambda how: _native.merge(folders, os.fspath(out), terms, how),
    )
    return Run(Path(out).absolute())


def verify(
    folder: PathLike,
    *,
    rows: int | None = None,
    seed: int = 1,
    engine: Engine | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> dict[str, int]:
    """Computes a run again, or so many random rows, and raises on any difference.

    It gives the number of rows that were checked in each way.
    """
    most = None if rows is None else whole("rows", rows, 1)
    selection = most, whole("seed", seed), engine
    return _performed(
        "verifying",
        threads,
        progress,
        lambda how: _native.verify(os.fspath(folder), selection, how),
    )


def status(folder: PathLike) -> Rows:
    """How far the run in a folder has got, with a row for each of its shards."""
    return _performed("reading", 1, None, lambda _: _native.status(os.fspath(folder)))


def report(folder: PathLike) -> list[Path]:
    """Writes the report of a finished run into its folder, and gives the files.

    The first is the web page, and the others are figures and tables for LaTeX.
    """
    names = _performed(
        "reporting", 1, None, lambda how: _native.report(os.fspath(folder), how)
    )
    return [Path(folder, name) for name in names]
