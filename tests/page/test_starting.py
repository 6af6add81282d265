"""What the page has when it starts: the files that were dropped on its program, and the manual."""

import urllib.request

import pytest

from tests.oracles import ROOT
from tests.page.conftest import _Client, _started
from ventres.page.guard import Guard
from ventres.page.manual import FOLDER_VARIABLE, with_manual
from ventres.page.routes import application


def test_the_page_opens_on_the_results_of_a_named_file():
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with _started(str(ROOT / "examples" / "mine.xlsx")) as (_, address):
        assert "/run/" in address
        with direct.open(f"{address.removesuffix('/wait')}/download/report", timeout=60) as report:
            assert "55.348" in report.read().decode()  # The published pressure drop, in Pa.


def test_a_named_file_that_is_missing_is_refused(ventres):
    run = ventres("app", "absent.xlsx", "--no-browser")
    assert (run.status, "absent.xlsx" in run.err) == (2, True)


@pytest.fixture
def get(tmp_path, monkeypatch):
    (manual := tmp_path / "manual").mkdir()
    monkeypatch.setenv(FOLDER_VARIABLE, str(manual))

    def fetch(path):
        guard = Guard(with_manual(application(lambda: None)))
        guard.port = 5000
        return _Client(guard).get(guard.address + path, buffered=True)

    return fetch


def test_there_is_no_link_without_a_manual(get):
    assert "manual/index.html" not in get("").text
    assert get("manual/index.html").status_code == 404


def test_the_page_links_to_the_manual_and_serves_only_its_folder(get, tmp_path):
    for name in ("manual/index.html", "manual/search.js", "private.txt"):
        (tmp_path / name).write_text(name, encoding="utf-8")
    assert "/manual/index.html" in get("").text
    first = get("manual/index.html")
    assert (first.text, first.headers["Referrer-Policy"]) == ("manual/index.html", "same-origin")
    assert get("manual/search.js").mimetype.endswith("/javascript")
    assert get("manual/../private.txt").status_code == 404
