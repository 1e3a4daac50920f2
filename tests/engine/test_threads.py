import threading

import pytest

from fishsim.engine.threads import in_parallel, pieces


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    monkeypatch.setenv("FISHSIM_THREADS", "3")


def test_work_runs_at_once_and_comes_back_in_order():
    together = threading.Barrier(3, timeout=60)

    def work(item):
        together.wait()
        return item * item

    assert in_parallel(work, range(6)) == [0, 1, 4, 9, 16, 25]


def test_work_within_work_stays_on_its_thread():
    def outer(_):
        return set(in_parallel(lambda _: threading.get_ident(), range(5))) == {
            threading.get_ident()
        }

    assert all(in_parallel(outer, range(6)))


def test_an_error_on_any_thread_reaches_the_caller():
    for failing in range(6):
        with pytest.raises(ZeroDivisionError):
            in_parallel(lambda item, failing=failing: 1 / (item - failing), range(6))


@pytest.mark.parametrize(
    ("count", "most", "sizes"),
    [(1, 9, [1]), (2, 9, [1, 1]), (8, 9, [2, 3, 3]), (8, 2, [1, 1, 2, 1, 1, 2]), (4, 1, [1] * 4)],
)
def test_pieces_cover_the_whole_and_give_each_thread_its_share(count, most, sizes):
    found = pieces(range(count), most)
    assert [len(piece) for piece in found] == sizes
    assert [at for piece in found for at in piece] == list(range(count))
