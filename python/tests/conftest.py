"""The program, to compare with."""

import csv
import io
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def program():
    built = Path(__file__).parents[2] / "target/debug/signings"
    return os.environ.get("SIGNINGS", str(built))


@pytest.fixture
def command(program):
    """The rows that the program prints, given these arguments."""

    def rows(*arguments):
        words = [program, *map(str, arguments)]
        done = subprocess.run(words, capture_output=True, text=True, check=True)
        return list(csv.DictReader(io.StringIO(done.stdout)))

    return rows


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
