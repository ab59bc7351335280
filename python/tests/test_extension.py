"""The GIL, Ctrl-C, threads, progress and fork."""

import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import signings
from signings import Family

CONFIG = """
name = "{name}"
properties = ["ramanujan"]
method = "sample"
samples = {samples}

[[graphs]]
family = "hypercube"
d = 5
"""


def config(name, samples):
    path = Path(f"{name}.toml")
    path.write_text(CONFIG.format(name=name, samples=samples))
    return path


def regular(n, d):
    return signings.Graph(Family("regular", n=n, d=d))


def threads_now():
    return len(os.listdir("/proc/self/task"))


def wait_for_threads(count):
    deadline = time.monotonic() + 20
    while threads_now() > count and time.monotonic() < deadline:
        time.sleep(0.01)
    assert threads_now() <= count


# Each would take minutes at the least.
LONG_CALLS = {
    "count": lambda: signings.count(regular(16, 7), "invertible"),
    "orbits": lambda: signings.count(Family("all-ones", n=11), "invertible"),
    "sample": lambda: signings.sample(regular(100, 3), "ramanujan", 1e10),
    "distribution": lambda: signings.distribution(regular(16, 7), "rank"),
    "enumerate": lambda: sum(1 for _ in signings.enumerate(regular(16, 7), "singular")),
    "find": lambda: signings.find(regular(60, 6), "radius", bound=3.7, budget=1e14),
    "minimize": lambda: signings.minimize(regular(60, 6), budget=1e14),
    "inspect": lambda: signings.inspect(regular(20_000, 5), budget=1e14),
    "spectrum": lambda: signings.spectrum(regular(800, 5)),
    "lift": lambda: signings.lift(Family("complete-bipartite", a=7, b=7), 11),
    "census": lambda: signings.count(itertools.repeat("Cl"), "invertible"),
    "list": lambda: signings.minimize([regular(60, 6)] * 99, budget=1e14),
    "generate": lambda: list(signings.generate("gnp:n=99,p=0.5", instances=10**9)),
    "run": lambda: signings.run(config("endless", 10**10)),
}


def interrupt(call):
    """The seconds from Ctrl-C to KeyboardInterrupt."""
    sent = []

    def send():
        sent.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    # A thread of Python runs only if the call releases the GIL.
    timer = threading.Timer(0.5, send)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)
    return time.monotonic() - sent[0]


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_ends_the_call_and_its_threads(name, capfd):
    before = threads_now()
    assert interrupt(LONG_CALLS[name]) < 1
    wait_for_threads(before)
    assert signings.count(Family("petersen"), "ramanujan").count == 31744
    assert capfd.readouterr().err == ""


def test_an_interrupted_list_does_not_seem_whole():
    classes = signings.enumerate(regular(40, 12), "singular")
    interrupt(lambda: next(classes))
    with pytest.raises(RuntimeError, match="interrupted"):
        next(classes)


def test_an_error_in_progress_stops_a_run_which_then_resumes():
    def until(goal):
        def progress(fraction):
            if fraction > goal:
                raise TimeoutError

        with pytest.raises(TimeoutError):
            signings.run(config("endless", 10**10), "out", progress=progress)
        wait_for_threads(before)
        (row,) = signings.status("out")
        assert row["state"] == "interrupted"
        return row["fraction"]

    before = threads_now()
    first = until(0)
    assert until(first) > first > 0


def test_threads_are_as_many_as_asked_and_change_no_result():
    def watch(_):
        seen.append(threads_now())
        raise TimeoutError

    before, seen = threads_now(), []
    for threads in (1, 5):
        with pytest.raises(TimeoutError):
            signings.sample(
                regular(100, 3), "ramanujan", 1e10, threads=threads, progress=watch
            )
        wait_for_threads(before)
    assert seen[1] - seen[0] == 4
    results = [
        signings.sample("IheA@GUAo", "invertible", 999, threads=t) for t in (1, 3)
    ]
    assert results[0] == results[1]


def test_progress_rises_to_one(capsys):
    seen, samples = [], 10_000
    while not any(0 < fraction < 1 for fraction in seen):
        seen, samples = [], 4 * samples
        signings.sample(
            "IheA@GUAo", ["psd", "ramanujan"], samples, progress=seen.append
        )
    assert seen == sorted(seen) and seen[-1] == 1
    interrupt(lambda: signings.sample("Cl", "invertible", 1e13, progress=True))
    assert "sampling: " in capsys.readouterr().err


def some_of_everything(seed):
    estimate = signings.sample(regular(80, 3), "invertible", 64, seed=seed, threads=2)
    run = signings.run(config(f"run-{os.getpid()}-{seed}", 8))
    return estimate, signings.count("Cl", "invertible"), run.results


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_fork_and_threads_after_use():
    expected = [some_of_everything(seed) for seed in range(3)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(some_of_everything, range(3)).get(60) == expected
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(some_of_everything, range(3))) == expected


def test_no_optional_package_is_imported():
    code = """if True:
        import signings, sys
        signings.minimize([[0, 1], [1, 0]]).signed
        assert not {"networkx", "numpy", "scipy", "pandas", "sage"} & set(sys.modules)
    """
    subprocess.run([sys.executable, "-c", code], check=True)
