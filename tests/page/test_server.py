"""Who is let in, and what a request can and cannot do."""

import http.client
import re
import socket
import tempfile
import weakref
from urllib.parse import urlsplit

import pytest

from tests.page.samples import LOOP, words
from ventres.jobs.common.options import Options
from ventres.page import corrections, runs
from ventres.page.examples import EXAMPLES
from ventres.page.routes import LARGEST_REQUEST
from ventres.page.runs import Run, Upload

SHEET = b"Airway,Resistance [Ns2/m8],Airflow [m3/s]\nDrive,0.5,10\n"


def test_only_its_own_address_is_answered(client, guard):
    root, secret = guard.address.rstrip("/").rsplit("/", 1)
    assert client.get(guard.address).status_code == 200
    assert client.get(guard.address.replace("127.0.0.1", "localhost")).status_code == 200
    for path in ("", "airway", secret[:-1], f"{secret}x/", f"é{secret}/", f"?{secret}"):
        assert client.get(f"{root}/{path}").status_code == 403
    for host in ("mine.example:5000", "127.0.0.1.mine.example:5000", "127.0.0.1:5001", "127.0.0.1"):
        refusal = client.get(guard.address, headers={"Host": host})
        assert (refusal.status_code, secret in refusal.text) == (403, False)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://127.0.0.1:5000", "Sec-Fetch-Site": "same-origin"}, 303),
        ({"Origin": "http://mine.example"}, 403),
        ({"Origin": "http://127.0.0.1:5001"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_another_origins_post_is_refused(client, guard, headers, status):
    assert client.post(f"{guard.address}example/airways", headers=headers).status_code == status


def test_every_page_has_the_policy(client, guard):
    for path in ("", "nothing"):
        policy = client.get(guard.address + path).headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy


def test_a_file_that_is_too_large_is_refused_unread(own_server):
    url = urlsplit(own_server[1])
    for length, status in ((LARGEST_REQUEST + 1, 413), (0, 400)):  # And the page lives on.
        connection = http.client.HTTPConnection(url.hostname, url.port, timeout=30)
        connection.request("POST", f"{url.path}open", headers={"Content-Length": str(length)})
        assert connection.getresponse().status == status
        connection.close()


def test_a_port_that_is_taken_has_a_message(ventres):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = ventres("app", "--no-browser", "--port", taken.getsockname()[1])
    assert (run.status, "Leave --port out" in run.err) == (2, True)


@pytest.mark.parametrize("data", [b"", b"PK\x03\x04 cut short", b"Airway,Colour\nDrive,red\n"])
def test_a_bad_file_gets_the_terminals_message(post, ventres, tmp_path, data):
    (tmp_path / "bad.xlsx").write_bytes(data)
    message = " ".join(
        ventres("airways", "bad.xlsx").err.removeprefix("Error: ").splitlines()[0].split()
    )
    assert len(message) > 30
    assert message in words(post("open", [("bad.xlsx", data)]))


def test_no_path_that_a_request_names_is_touched(post, client, guard, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    url = post("open", [("../../kept.csv", SHEET)]).request.url
    url = post(f"{url}/correct", setting="Output", value="written.xlsx").request.url
    sent = client.get(f"{url}/download/workbook")
    assert sent.headers["Content-Disposition"] == "attachment; filename=kept.results.xlsx"
    assert not list(tmp_path.iterdir())
    for path in ("template/..%2Fpyproject.toml", "template/network.xlsx", "run/0"):
        assert client.get(guard.address + path).status_code == 404
    assert post("example/mine.xlsx").status_code == 404
    assert post(f"{url}/correct", job="options").status_code == 400


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_runs_as_its_job(post, name):
    page = post(f"example/{name}").text
    assert "Download the workbook" in page
    assert f'value="{"network" if name == "mine" else name}" selected' in page


def test_a_calibration_goes_on_to_be_a_model(post):
    model = post(f"{post('example/calibrate').request.url}/model")
    assert "Ventilation network" in model.text
    assert 'id="what-if"' in model.text


def test_a_second_network_is_compared_and_the_two_can_be_swapped(post):
    url = post("open", [("now.csv", LOOP)]).request.url
    both = post(f"{url}/second", [("then.csv", LOOP.replace(b"200", b"800"))])
    assert "In: 20 (was 10)" in both.text
    assert "In: 10 (was 20)" in post(f"{both.request.url}/correct", swap="").text


def test_the_oldest_uploads_make_way(monkeypatch):
    monkeypatch.setattr(runs, "_MOST_HELD", 2 * len(SHEET))
    held = runs.Runs()
    keys = [held.add(Run((Upload("a.csv", SHEET),))) for _ in range(3)]
    assert [held.result(key) is not None for key in keys] == [False, True, True]


def test_an_upload_that_made_way_is_freed_with_all_that_was_read_from_it(monkeypatch, workbook):
    data = workbook([line.split(",") for line in SHEET.decode().split()[1:]]).read_bytes()
    for content in (SHEET, data):  # One with results, and one with none.
        monkeypatch.setattr(runs, "_MOST_HELD", 2 * len(content))
        held, watched = runs.Runs(), []
        for _ in range(7):
            result = held.result(held.add(Run((Upload("a.csv", content),), browser="mine")))
            watched.append([weakref.ref(one) for one in (result.run.uploads[0], result.books[0])])
            del result
        assert [any(one() for one in pair) for pair in watched] == [False] * 5 + [True] * 2


def test_a_command_is_given_only_where_no_shell_would_act_on_a_header():
    run = Run((Upload("my mine.csv", b""),), "airways", Options(columns=[("$(x)", "ignore")]))
    wanted = """ventres airways "my mine.csv" --column '$(x)=ignore'"""
    assert corrections.command(run, windows=False) == wanted
    assert corrections.command(run, windows=True) is None


def test_advice_that_needs_filling_in_is_no_button(post):
    page = post("open", [("in.csv", b"Airway,Colour\nDrive,red\n")])
    assert "No Airways table" in words(page)
    assert "THEIRS" not in page.text


@pytest.mark.parametrize(("others", "is_offered"), [(90000, True), (40, False)])
def test_a_suggested_unit_is_a_button_if_it_suits_most_of_the_column(post, others, is_offered):
    sheet = f"Airway,Resistance [Ns2/m8],Q [m3/s]\nA,0.1,100000\nB,0.1,{others}\nC,0.1,{others}\n"
    page = post("open", [("a.csv", sheet.encode())])
    assert "Is the unit cfm?" in page.text
    advice = re.findall(r'name="advice" value="(.*?)"', page.text)
    assert bool(advice) == is_offered
    for value in advice:
        assert "47.19" in post(f"{page.request.url}/correct", advice=value).text


def test_a_surveys_doubtful_leg_is_still_doubted_in_its_model(post):
    model = post(f"{post('example/survey').request.url}/model")
    assert "(South drift): the survey lists this leg under Measure again" in words(model)
    fitted = words(post(f"{model.request.url}/correct", job="calibrate"))
    assert "Download the workbook" in fitted
    assert "the survey lists" not in fitted
