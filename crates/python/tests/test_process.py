"""Living in the interpreter: signals, threads, forks and imports."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import flp

POINTS = flp.Points(np.random.default_rng(0).random((200, 2)))

# A search with this limit ends only by being interrupted.
FOREVER = 1e6


def sites(seed: int, threads: int | None = None) -> list[object]:
    return flp.solve(POINTS, 8, seed=seed, threads=threads).sites


def test_ctrl_c_from_another_thread_ends_a_search(request: pytest.FixtureRequest) -> None:
    # A shell's background job starts with Ctrl-C ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    # The timer's thread needs the GIL, and starts only once the search has.
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        flp.solve(POINTS, 40, time_limit=FOREVER, progress=lambda _: timer.ident or timer.start())
    assert len(sites(0)) == 8


def test_progress_is_told_on_the_calling_thread_and_may_raise() -> None:
    told = []
    flp.solve(POINTS, 8, progress=lambda stage: told.append((type(stage), threading.get_ident())))
    assert set(told) == {(str, threading.get_ident())}
    with pytest.raises(ZeroDivisionError):
        flp.solve(POINTS, 40, time_limit=FOREVER, progress=lambda _: 1 / 0)


def test_threads_do_not_change_the_answer() -> None:
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(sites, range(4))) == [sites(seed, threads=1) for seed in range(4)]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_forked_process_solves_too() -> None:
    expected = sites(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(sites, [0]) == expected


def test_only_numpy_is_imported() -> None:
    script = (
        "import sys, flp; flp.solve(flp.Points([[0, 0]]), 1, weights=[1]).assignment;"
        "print({'pandas', 'scipy', 'networkx', 'typing_extensions'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
