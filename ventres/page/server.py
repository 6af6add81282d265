"""Starting and stopping the page."""

import logging
import os
import threading
import time
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Flask
from waitress.server import create_server

from ventres.errors import VentresError
from ventres.page.guard import LOOPBACK, Guard
from ventres.page.manual import with_manual
from ventres.page.routes import LARGEST_REQUEST, application
from ventres.page.runs import Run, Upload
from ventres.sheets.books import bytes_of

_LAST_WORD = 0.5  # s for the page that says goodbye to get out
_PATIENCE = 2  # s for any work to stop, and to delete its temporary files
# A long request holds a thread. Reading ahead shows when its client has gone.
_MANY_AT_ONCE: dict[str, Any] = {"threads": 32, "channel_request_lookahead": 1}


def _first_page(app: Flask, files: Sequence[Path]) -> str:
    """The path of the page to open: the results of the files, or the home page."""
    if not files:
        return ""
    run = Run(tuple(Upload(file.name, bytes_of(file)) for file in files))
    return f"run/{app.config['RUNS'].add(run)}/wait"


def _open_browser(address: str, tell: Callable[[str], None]) -> None:
    if not webbrowser.open(address):
        tell(f"ventres could not open a browser. Open one, and go to this address:\n{address}")


def serve(
    port: int,
    files: Sequence[Path] = (),
    *,
    browser: bool,
    idle: float | None = None,
    tell: Callable[[str], None] = print,
) -> None:
    """Serve the page until its Quit button, Ctrl+C, or `idle` seconds with no request.

    It opens on the results of any `files`. If no browser opens, `tell` gives the user the address.
    """
    if not 0 <= port < 2**16:
        raise VentresError(f"There is no port {port}. Leave --port out, to have a free one.")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    stop = threading.Event()
    app = application(stop.set)
    guard, first = Guard(with_manual(app)), _first_page(app, files)
    try:
        server = create_server(
            guard,
            host=LOOPBACK,
            port=port,
            max_request_body_size=LARGEST_REQUEST,
            ident="ventres",
            **_MANY_AT_ONCE,
        )
    except OSError as error:
        raise VentresError(
            f"Port {port} cannot be used ({error.strerror}). Leave --port out, to have a free one."
        ) from None
    guard.port = int(server.effective_port)  # type: ignore[union-attr]
    threading.Thread(target=server.run, daemon=True).start()
    address = guard.address + first
    print(f"ventres is at {address}", flush=True)
    print("To stop it, choose Quit on the page, or press Ctrl+C here.", flush=True)
    if browser:  # Some browsers hold on to their caller.
        threading.Thread(target=_open_browser, args=[address, tell], daemon=True).start()
    with suppress(KeyboardInterrupt):
        while not stop.wait(0.5):  # On Windows, an endless wait would not hear Ctrl+C.
            if idle and time.monotonic() - guard.last_used > idle:
                break
        time.sleep(_LAST_WORD)
    if not app.config["TASKS"].close(_PATIENCE):
        os._exit(0)  # A usual exit can hang or crash while a thread is inside a numerical library.
