"""A program with no console shows why it cannot start."""

import os
import socket
import subprocess
import sys
import tempfile
import webbrowser

import pytest

from tests.oracles import ROOT
from tools.windows.launchers import WINDOWLESS, scripts
from ventres.cli import app, windowless
from ventres.page import server


@pytest.fixture
def fail(monkeypatch, tmp_path):
    """Start the program as Windows does, with no streams, and return the text of its one box."""

    def start(*arguments):
        boxes = []
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as stop:
            patch.setattr(windowless, "message_box", boxes.append)
            patch.setattr(sys, "argv", ["ventres-app", "--no-browser", *map(str, arguments)])
            patch.setattr(sys, "stdout", None)
            patch.setattr(sys, "stderr", None)
            app.main()
        assert (stop.value.code, len(boxes)) == (2, 1)
        return boxes[0]

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return start


def test_a_missing_file_is_named_and_the_log_has_the_traceback(fail, tmp_path):
    box = fail(tmp_path / "шахта.xlsx")
    [log] = tmp_path.glob("ventres-*.log")
    assert "шахта.xlsx" in box and str(log) in box and "Traceback" not in box
    assert all(word in log.read_text(encoding="utf-8") for word in ("шахта.xlsx", "Traceback"))


def test_a_wrong_option_and_a_port_that_is_taken_are_shown(fail):
    assert "--colour" in fail("--colour")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port}" in fail("--port", port)


def test_an_import_error_is_shown_even_if_no_log_can_be_written(fail, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "ventres.page.server", None)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    box = fail()
    assert "ModuleNotFoundError" in box and ".log" not in box


@pytest.mark.parametrize("missing", ["numpy", "ventres"])
def test_the_downloads_program_shows_that_it_cannot_import_anything(missing, tmp_path):
    for name, text in scripts()[WINDOWLESS].items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    code = f"""
import runpy, sys
sys.path.insert(0, {str(tmp_path)!r})
import windowless
windowless.message_box = lambda text: print("Box:", ascii(text))
if "{missing}" != "ventres":
    import ventres.cli.windowless
    ventres.cli.windowless.message_box = windowless.message_box
sys.modules["{missing}"] = None
runpy.run_path(sys.path[0], run_name="__main__")"""
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True, timeout=60
    )
    [log] = tmp_path.glob("ventres-*.log")
    assert (done.returncode, done.stdout[:4], done.stderr) == (2, b"Box:", b"")
    assert missing in done.stdout.decode() and log.name in done.stdout.decode()


def test_the_address_is_shown_if_no_browser_opens(monkeypatch):
    boxes = []
    monkeypatch.setattr(webbrowser, "open", lambda address: False)
    server.serve(0, browser=True, idle=0.01, tell=boxes.append)
    assert [box.split()[-1][:17] for box in boxes] == ["http://127.0.0.1:"]
