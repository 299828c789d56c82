"""Progress, Ctrl+C and other threads, during a join that would take many minutes."""

import multiprocessing
import os
import signal
import threading

import numpy as np
import pytest

import joinscope

ROWS = np.random.default_rng(0).random((400_000, 64), "f4")


def long_join(progress):
    joinscope.join(ROWS, threshold=2, method="exact", threads=1, progress=progress)


def test_another_thread_runs_and_ctrl_c_stops_the_call(capsys):
    def interrupt_once_progress_shows():
        while "%" not in capsys.readouterr().err:
            threading.Event().wait(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    # A process that was started in the background inherits no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_progress_shows, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        long_join(True)
    assert len(joinscope.join([[0], [1]], threshold=2)) == 1


def test_a_listener_hears_the_stage_and_may_stop_the_call():
    def listener(stage, fraction):
        assert stage and 0 <= fraction <= 1
        raise TimeoutError

    with pytest.raises(TimeoutError):
        long_join(listener)


def count_pairs():
    return len(joinscope.join(ROWS[:3000], threshold=2.4, threads=2))


def test_a_forked_child_can_join_after_its_parent_did():
    expected = count_pairs()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(count_pairs) == expected
