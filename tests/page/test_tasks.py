"""Long work blocks nothing else, and stops when nobody waits for it."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import pytest

from tests.page.samples import LOOP
from ventres.errors import warn
from ventres.jobs.registry import Job
from ventres.page.heard import listen, warnings_heard
from ventres.page.tasks import Cancelled, Tasks

PATIENCE = 60  # s, after which a test has hung


class Endless:
    """Makes the airways job compute for ever, until it is `released`."""

    def __init__(self, monkeypatch):
        self.started, self.ended = threading.Event(), threading.Event()
        self.released, self.on_cancel, run = False, None, Job.run

        def slowly(job, inputs, tell):
            try:
                if job.name == "airways":
                    tell("Spinning")
                    self.started.set()
                    while not self.released:
                        time.sleep(0.001)
            except Cancelled:
                self.ended.set()
                raise self.on_cancel or Cancelled from None
            return run(job, inputs, tell)

        monkeypatch.setattr(Job, "run", slowly)


@pytest.fixture
def endless(monkeypatch):
    yield (job := Endless(monkeypatch))
    job.released = True


def test_a_slow_job_blocks_nothing_and_a_program_still_gets_its_results(
    endless, client, guard, post
):
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(
            post, f"{post('example/mine').request.url}/correct?ticket=t", job="airways"
        )
        try:
            assert endless.started.wait(PATIENCE)
            assert client.get(f"{guard.address}progress/t").json == {"stage": "Spinning"}
            assert "In: 10" in post("open", [("loop.csv", LOOP)]).text
            assert "has stopped" in post("quit").text
            assert not slow.done()
        finally:
            endless.released = True
        assert "Download the workbook" in slow.result(PATIENCE).text
    assert client.get(f"{guard.address}progress/t").json == {"stage": ""}


@pytest.mark.parametrize("raised", [None, ValueError("A library's own error")])
def test_an_abandoned_job_stops_and_leaves_no_result_behind(endless, client, guard, raised):
    endless.on_cancel = raised
    address = "http://127.0.0.1:5000" + client.post(f"{guard.address}example/airways").location
    gone = {"waitress.client_disconnected": endless.started.is_set}
    assert client.get(address, environ_overrides=gone).status_code == 503
    assert endless.ended.is_set()
    endless.released = True
    assert "Download the workbook" in client.get(address).text


def test_an_import_is_never_cut_short(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text(
        "import time\nfor _ in range(30):\n    time.sleep(0.01)\n", encoding="utf-8"
    )
    monkeypatch.syspath_prepend(tmp_path)

    def work():
        __import__("slow_to_import")
        while True:
            pass

    with pytest.raises(Cancelled):
        Tasks().do(work, print, lambda: "slow_to_import" in sys.modules)
    assert sys.modules.pop("slow_to_import")._ == 29


def test_two_objects_work_out_a_cached_property_at_once():
    together = threading.Barrier(2, timeout=PATIENCE)

    class Workbook:
        @cached_property
        def turn(self):
            return together.wait()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda _: Workbook().turn, range(2))) == [0, 1]


def test_each_thread_hears_only_its_own_warnings():
    listen()
    together = threading.Barrier(2, timeout=PATIENCE)

    def heard(message):
        with warnings_heard() as messages:
            together.wait()
            warn(message)
            together.wait()
        return messages

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(heard, ["North", "South"])) == [["North"], ["South"]]
