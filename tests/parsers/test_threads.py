import itertools
import threading

import pytest

from pcfg_tool.parsers.threads import ordered_map


def test_order_is_kept_when_a_later_item_finishes_first():
    second_is_done = threading.Event()

    def work(item):
        if item == 0:
            assert second_is_done.wait(30)
        second_is_done.set()
        return item

    assert list(ordered_map(work, range(1000), 3)) == list(range(1000))


def test_only_a_bounded_number_of_items_is_read_ahead():
    items = itertools.count()
    results = ordered_map(abs, items, 2)
    assert list(itertools.islice(results, 5000)) == list(range(5000))
    assert next(items) < 5300


def test_an_error_comes_after_the_results_before_it():
    results = ordered_map(lambda item: 6 // item, [3, 2, 0, 1], 2)
    assert [next(results), next(results)] == [2, 3]
    with pytest.raises(ZeroDivisionError):
        next(results)


def test_cheap_items_are_done_by_the_caller_and_costly_ones_by_threads_again(monkeypatch):
    clock = threading.local()
    monkeypatch.setattr("pcfg_tool.parsers.threads.thread_time", lambda: getattr(clock, "now", 0))

    def work(item):
        clock.now = getattr(clock, "now", 0) + (1000 <= item < 2000)
        return item, threading.current_thread() is threading.main_thread()

    items, by_caller = zip(*ordered_map(work, range(3000), 2))
    assert items == tuple(range(3000))
    assert all(by_caller[500:1000] + by_caller[2500:])
    assert not any(by_caller[1100:2000])
