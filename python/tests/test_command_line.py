"""The functions against the program, and the wheel's command against the program."""

import signal
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import pytest

import signings
from signings import Family

WHEEL = str(Path(sys.executable).with_name("signings"))
FAMILY = "gnm:n=8,m=12"
SAME = ("--family", FAMILY, "--seed", 5)
CONFIG = """
name = "small"
properties = ["invertible", "ramanujan"]
distributions = ["rank"]

[[graphs]]
family = "cycle"
n = [3, 4, 5]
"""
ENDLESS = """
name = "endless"
properties = ["ramanujan"]
method = "sample"
samples = 1e12

[[graphs]]
family = "petersen"
"""


def spelt(edges):
    return " ".join(f"({u},{v})" for u, v in edges)


def test_lists_of_properties_and_bounds(command):
    bounds = [2.5, "cover", "matching", "sqrt(2+sqrt(30))"]
    flags = (
        "--property",
        "invertible,radius",
        "--bound",
        f"[{','.join(map(str, bounds))}]",
    )
    rows = command("count", *SAME, *flags, "--strict")
    results = signings.count(
        Family(FAMILY), ["invertible", "radius"], bound=bounds, strict=True, seed=5
    )
    assert len(rows) == 5
    for row, result in zip(rows, results, strict=True):
        assert (row["count"], row["total"]) == (str(result.count), str(result.total))
        assert float(row["bound_value"] or 0) == (result.bound_value or 0)
        assert (row["property"], row["diagonal"]) == (result.property, result.diagonal)


def test_samples(command):
    flags = "--samples", 3000, "--width", 0.1, "--negative", "1/3", "--confidence", 0.9
    (row,) = command("sample", *SAME, "-p", "invertible", *flags)
    asked = {"width": 0.1, "negative": Fraction(1, 3), "confidence": 0.9, "seed": 5}
    result = signings.sample(Family(FAMILY), "invertible", 3e3, **asked)
    assert (int(row["count"]), int(row["total"])) == (result.count, result.total)
    assert float(row["ci_low"]) == pytest.approx(result.ci_low, rel=1e-5)


def test_a_sampled_distribution(command):
    rows = command(
        "distribution", "largest", *SAME, "--bins", "[2.5,3]", "--samples", 500
    )
    found = signings.distribution(
        Family(FAMILY), "largest", bins=[2.5, 3], samples=500, seed=5
    )
    assert [int(row["count"]) for row in rows] == [row.count for row in found]
    assert all(row.ci_low <= row.fraction <= row.ci_high for row in found)
    assert found.total == 500


def test_single_signings(command):
    graph = Family(FAMILY)
    (row,) = command("find", "ramanujan", *SAME)
    found = signings.find(graph, "ramanujan", seed=5)
    assert row["negative_edges"] == spelt(found.negative_edges)
    (row,) = command("minimize", *SAME)
    best = signings.minimize(graph, seed=5)
    assert row["negative_edges"] == spelt(best.negative_edges)
    assert Fraction(row["value_high"]) == best.value_high
    (row,) = command("solvability", "--family", "complete-bipartite:a=2,b=5")
    added = signings.solvability(Family("complete-bipartite", a=2, b=5)).added_edges
    assert row["added_edges"] == spelt(added) != ""


def test_listings(command):
    rows = command("enumerate", *SAME, "--spectrum", "--limit", 20)
    classes = signings.enumerate(Family(FAMILY), spectrum=True, limit=20, seed=5)
    for row, own in zip(rows, classes, strict=True):
        assert row["negative_edges"] == spelt(own.negative_edges)
        assert row["charpoly"] == " ".join(map(str, own.charpoly))


def test_generated_and_lifted_graphs(program):
    def lines(*words):
        return subprocess.check_output([program, *words], text=True).split()

    graphs = signings.generate(Family("regular", n=[6, 8], d=3), instances=2, seed=3)
    flags = "--family", "regular:n=[6,8],d=3", "--instances", "2", "--seed", "3"
    assert [graph.graph6 for graph in graphs] == lines("generate", *flags)
    lifted = signings.lift(Family("petersen"), 2)
    assert [lifted.graph6] == lines("lift", "--family", "petersen", "--steps", "2")


def test_runs_shards_and_reports(command):
    Path("small.toml").write_text(CONFIG)
    command("run", "small.toml", "--out", "theirs")
    assert sum(row["exact"] for row in signings.plan("small.toml")) == 9
    run = signings.run("small.toml", threads=3)
    for index in range(2):
        signings.run("small.toml", f"parts/shard-{index}-of-2", shard=(index, 2))
    assert [row["state"] for row in signings.status("parts")] == ["finished"] * 2
    merged = signings.merge("parts", "merged")
    for name in ("results.csv", "summary.csv", "histograms.csv"):
        theirs = Path("theirs", name).read_bytes()
        assert Path(run, name).read_bytes() == Path(merged, name).read_bytes() == theirs
    assert run.folder == Path("results/small").absolute()
    assert run.manifest["timings"][0]["threads"] == 3
    square = run.results[2]
    assert (square["n"], square["count"], square["certified"]) == (4, 8, True)
    assert sum(signings.verify(run).values()) == 9
    assert "<svg" in run._repr_html_() and not Path(run, "report.html").exists()
    page = signings.report(run)[0]
    page.write_text(page.read_text() + "my notes")
    with pytest.warns(signings.SigningsWarning, match="report.html"):
        signings.report(run)
    Path("small.toml").write_text(CONFIG.replace("5]", "5, 6]"))
    with pytest.raises(ValueError, match="extend"):
        signings.run("small.toml")
    assert len(signings.run("small.toml", extend=True).results) == 8


@pytest.mark.parametrize(
    "words",
    [
        ["--version"],
        ["count", "--help"],
        ["count", "--no-such-flag"],
        ["count", "-p", "invertible"],
        ["count", "-p", "invertible", b"missing-\xff"],
        ["minimize", "--output", "/dev/full"],
        ["init", "-"],
    ],
)
def test_the_command_is_the_program(program, words):
    def outcome(name):
        done = subprocess.run(
            [name, *words], input=b"Cl\n", capture_output=True, check=False
        )
        return done.returncode, done.stdout, done.stderr

    assert outcome(WHEEL) == outcome(program)


def started(*words):
    """The wheel's command, with Ctrl-C as a terminal has it."""
    return subprocess.Popen(
        [WHEEL, *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    )


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, None])
def test_a_signal_or_a_closed_pipe_ends_the_command_in_silence(number):
    with started("enumerate", "--family", "complete:n=12") as process:
        process.stdout.readline()
        if number:
            process.send_signal(number)
        else:
            process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (-(number or 0), b"")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_lets_a_run_save_its_work(number):
    Path("endless.toml").write_text(ENDLESS)
    with started("run", "endless.toml", "--out", "out") as process:
        while not Path("out/checkpoint").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
        assert process.wait(30) == 1
        assert b"the same command resumes" in process.stderr.read()
