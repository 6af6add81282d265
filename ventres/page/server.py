"""Starting and stopping the page."""

import logging
import os
import threading
import time
import webbrowser
from contextlib import suppress
from typing import Any

from waitress.server import create_server

from ventres.errors import VentresError
from ventres.page.guard import LOOPBACK, Guard
from ventres.page.routes import LARGEST_REQUEST, application

_LAST_WORD = 0.5  # s for the page that says goodbye to get out
_PATIENCE = 2  # s for any work to stop, and to delete its temporary files
# A long request holds a thread. Reading ahead shows when its client has gone.
_MANY_AT_ONCE: dict[str, Any] = {"threads": 32, "channel_request_lookahead": 1}


def serve(port: int, *, browser: bool, idle: float | None = None) -> None:
    """Serve the page until its Quit button, Ctrl+C, or `idle` seconds with no request."""
    if not 0 <= port < 2**16:
        raise VentresError(f"There is no port {port}. Leave --port out, to have a free one.")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    stop = threading.Event()
    guard = Guard(app := application(stop.set))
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
    print(f"ventres is at {guard.address}", flush=True)
    print("To stop it, choose Quit on the page, or press Ctrl+C here.", flush=True)
    if browser:  # Some browsers hold on to their caller.
        threading.Thread(target=webbrowser.open, args=[guard.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        while not stop.wait(0.5):  # On Windows, an endless wait would not hear Ctrl+C.
            if idle and time.monotonic() - guard.last_used > idle:
                break
        time.sleep(_LAST_WORD)
    if not app.config["TASKS"].close(_PATIENCE):
        os._exit(0)  # A usual exit can hang or crash while a thread is inside a numerical library.
