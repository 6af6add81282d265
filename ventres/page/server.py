"""Starting and stopping the page."""

import logging
import threading
import time
import webbrowser
from contextlib import suppress

from waitress.server import create_server

from ventres.errors import VentresError
from ventres.page.guard import LOOPBACK, Guard
from ventres.page.routes import LARGEST_REQUEST, application

_LAST_WORD = 0.5  # s for the page that says goodbye to get out


def serve(port: int, *, browser: bool, idle: float | None = None) -> None:
    """Serve the page until its Quit button, Ctrl+C, or `idle` seconds with no request."""
    if not 0 <= port < 2**16:
        raise VentresError(f"There is no port {port}. Leave --port out, to have a free one.")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    stop = threading.Event()
    guard = Guard(application(stop.set))
    try:
        server = create_server(
            guard, host=LOOPBACK, port=port, max_request_body_size=LARGEST_REQUEST, ident="ventres"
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
