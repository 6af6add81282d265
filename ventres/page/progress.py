"""Requests that may take long: their progress, and their end when the client has gone.

Every request is answered only when its work is done. The page's script adds a `ticket` to the
address, and asks about that ticket while the browser waits. To cancel, it closes the connection.
"""

import threading
from collections.abc import Callable
from functools import partial, wraps

from flask import abort, current_app, make_response, request
from flask.typing import ResponseReturnValue

from ventres.page.tasks import Cancelled, Tasks

ENDED = ""
_MOST_TICKETS = 200


class Tickets:
    """The stage of each ticket's work. A ticket follows its request through a redirect."""

    def __init__(self) -> None:
        self._stages: dict[str, str] = {}
        self._at_address: dict[str, str] = {}
        self._lock = threading.Lock()

    def _put(self, record: dict[str, str], key: str, value: str) -> None:
        with self._lock:
            record[key] = value
            if len(record) > _MOST_TICKETS:
                del record[next(iter(record))]

    def stage(self, ticket: str) -> str | None:
        """None until the request has arrived in full, and ENDED after it."""
        return self._stages.get(ticket)

    def note(self, ticket: str, stage: str) -> None:
        if ticket:
            self._put(self._stages, ticket, stage)

    def send_on(self, ticket: str, address: str) -> None:
        self._put(self._at_address, address.partition("#")[0], ticket)

    def sent_to(self, address: str) -> str:
        with self._lock:
            return self._at_address.pop(address, "")


def may_be_long(view: Callable[..., ResponseReturnValue]) -> Callable[..., ResponseReturnValue]:
    """Run a view as a task, which stops if its client closes the connection."""

    @wraps(view)
    def answer(**names: str) -> ResponseReturnValue:
        tasks: Tasks = current_app.config["TASKS"]
        tickets: Tickets = current_app.config["TICKETS"]
        ticket = request.args.get("ticket") or tickets.sent_to(request.script_root + request.path)
        has_gone = request.environ.get("waitress.client_disconnected", lambda: False)
        note, last = partial(tickets.note, ticket), ENDED
        note("Working")
        try:
            response = make_response(tasks.do(partial(view, **names), note, has_gone))
            if ticket and response.location:
                tickets.send_on(ticket, response.location)
                last = "Working"
            return response
        except Cancelled:
            abort(503)
        finally:
            note(last)

    return answer
