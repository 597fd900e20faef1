import subprocess
import sys
import threading
import time

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from cavity.core.monitor import Monitor
from tests.cli_support import ENVIRONMENT


def blas_threads():
    return {found["num_threads"] for found in threadpool_info() if found["user_api"] == "blas"}


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_nested_tasks_keep_their_order_and_the_thread_count(threads):
    busy, most = set(), []

    def leaf(number):
        busy.add(threading.get_ident())
        most.append(len(busy))
        time.sleep(0.001)
        busy.remove(threading.get_ident())
        return number

    with Monitor(threads=threads) as monitor:

        def tree(number, depth=3):
            if not depth:
                return [leaf(number)]
            parts = monitor.map(tree, range(3 * number, 3 * number + 3), [depth - 1] * 3)
            return [found for part in parts for found in part]

        halves = monitor.together([lambda: tree(0), lambda: tree(1)], lambda: None)
        assert monitor.map(leaf, []) == monitor.together([], lambda: None) == []
    assert halves == [list(range(27)), list(range(27, 54))]
    assert max(most) <= threads


def test_idle_threads_help_a_nested_call():
    """The caller's own task is short, and all three threads must meet inside the other one."""
    begun, meeting = threading.Event(), threading.Barrier(3, timeout=20)
    with Monitor(threads=3) as monitor:

        def long():
            begun.set()
            return monitor.map(lambda _: meeting.wait(), range(3))

        found = monitor.map(lambda task: task(), [lambda: begun.wait(20), long])
    assert sorted(found[1]) == [0, 1, 2]


@pytest.mark.parametrize("how", ["map", "together"])
def test_an_error_ends_the_other_tasks_but_not_the_run(how):
    with Monitor(threads=2, time_limit=20) as monitor:

        def endless():
            while not monitor.should_stop():
                time.sleep(0.001)

        tasks = [endless, lambda: 1 / 0, pytest.fail]
        run = {
            "map": lambda: monitor.map(lambda task: task(), tasks),
            "together": lambda: monitor.together(tasks, lambda: None),
        }
        with pytest.raises(ZeroDivisionError):
            run[how]()
        assert not monitor.should_stop()


def test_threads_follow_a_share_that_changes_within_one_map():
    """Three threads must meet while there are three, and later tasks must each be alone."""
    share, busy, company, meeting = [1], set(), {}, threading.Barrier(3, timeout=20)

    def task(number):
        busy.add(number)
        if number == 4:
            share[0] = 3
        elif number in (5, 6, 7):
            meeting.wait()
            share[0] = 1
            meeting.wait()
        time.sleep(0.001)
        company[number] = len(busy - {5, 6, 7})
        busy.remove(number)

    with Monitor(threads=8, share=lambda: share[0]) as monitor:
        monitor.map(task, range(30))
    assert max(company.values()) == 1


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "max 100000"}, 32),
        ({"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 32),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr("cavity.core.monitor._CGROUP", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(32), raising=False)
    assert Monitor().threads == cores


def test_blas_has_one_thread_until_the_last_run_ends():
    with threadpool_limits(2, "blas"):
        if blas_threads() != {2}:
            pytest.skip("This BLAS has no pool to set.")
        first, second = Monitor().__enter__(), Monitor().__enter__()
        first.__exit__(None)
        assert blas_threads() == {1}
        second.__exit__(None)
        assert blas_threads() == {2}


def test_a_blas_loaded_during_the_run_is_held_too():
    program = """
from cavity.core.monitor import Monitor
from threadpoolctl import threadpool_info
with Monitor() as monitor:
    import scipy.linalg
    monitor.should_stop()
    assert all(found["num_threads"] == 1 for found in threadpool_info())
"""
    environment = ENVIRONMENT | {"OPENBLAS_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True)
