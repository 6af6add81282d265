import io
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
from numpy.random import default_rng
from werkzeug.test import Client

from benchmarks.mines import grid
from tests.oracles import ROOT, lacks
from ventres.page.guard import Guard
from ventres.page.routes import application


class _Client(Client):
    """Takes the host from the address, as a browser does."""

    def open(self, url, **how):
        if isinstance(url, str):
            how["base_url"] = "/".join(url.split("/")[:3])
        return super().open(url, **how)


@contextmanager
def _started(*arguments):
    command = [sys.executable, "-m", "ventres", "app", "--no-browser", *arguments]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield process, process.stdout.readline().split()[-1]
        finally:
            process.kill()


@pytest.fixture
def own_server():
    with _started("--port", "0") as server:
        yield server


@pytest.fixture(scope="session")
def address():
    """CI starts the page from the installed wheel, and names it here."""
    if given := os.environ.get("VENTRES_PAGE"):
        yield given
        return
    with _started() as (_, found):
        yield found


@pytest.fixture(scope="package")
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if lacks("playwright") or not (program or os.environ.get("VENTRES_NEED_ORACLES")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def browser(chromium):
    """A laptop's window. No script may fail, break the policy or ask anything of another host."""
    context = chromium.new_context(viewport={"width": 1366, "height": 768})
    faults, asked = [], []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    context.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    context.on("request", lambda request: asked.append(request.url))
    yield context
    context.close()
    assert not faults
    assert asked
    assert all(url.startswith(("file:", "data:", "http://127.0.0.1:")) for url in asked)


@pytest.fixture(scope="package")
def long_calibration(tmp_path_factory):
    """A made-up mine, with readings that fit it so badly that the calibration is slow."""
    airways = grid(6000).rename(columns={"Resistance [Ns2/m8]": "k factor [kg/m3]"})
    airways = airways.assign(**{"k factor [kg/m3]": 0.01, "Diameter [m]": 4, "Length [m]": 100})
    airways.loc[::4, "Measured airflow [m3/s]"] = default_rng(1).uniform(1, 3, len(airways[::4]))
    airways.to_csv(path := tmp_path_factory.mktemp("long") / "long.csv", index=False)
    return path


@pytest.fixture
def guard():
    guarded = Guard(application(lambda: None))
    guarded.port = 5000
    return guarded


@pytest.fixture
def client(guard):
    return _Client(guard)


@pytest.fixture
def post(client, guard):
    def send(path, files=(), **form):
        form["file"] = [(io.BytesIO(data), name) for name, data in files]
        url = path if path.startswith("http") else guard.address + path
        return client.post(url, data=form, follow_redirects=True)

    return send
