"""The built manual, which the page serves if it is present, as it is in the Windows download."""

import os
from mimetypes import MimeTypes
from pathlib import Path
from wsgiref.types import WSGIApplication

from flask import Flask, request, send_from_directory
from werkzeug import Response
from werkzeug.middleware.dispatcher import DispatcherMiddleware

FOLDER_VARIABLE = "VENTRES_MANUAL"
_PATH, _FIRST_PAGE = "/manual", "index.html"
_HEADERS = {
    # The theme has scripts and styles inside its pages.
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # The address holds the page's secret.
}


def _folder() -> Path | None:
    named = os.environ.get(FOLDER_VARIABLE)
    return Path(named).resolve() if named and Path(named, _FIRST_PAGE).is_file() else None


def manual_link() -> str | None:
    """The address of the manual, or None if there is no manual."""
    return f"{request.script_root}{_PATH}/{_FIRST_PAGE}" if _folder() else None


def with_manual(page: WSGIApplication) -> WSGIApplication:
    """Serve the manual beside the page. A browser would not follow a link to a file on disk."""
    if not (folder := _folder()):
        return page
    manual = Flask(__name__, static_folder=None)
    types = MimeTypes()  # Python's own list. The Windows registry may call a script plain text.

    @manual.get("/", defaults={"name": ""})
    @manual.get("/<path:name>")
    def send(name: str) -> Response:
        name = name or _FIRST_PAGE
        response = send_from_directory(folder, name, mimetype=types.guess_type(name)[0])
        response.headers.update(_HEADERS)
        return response

    return DispatcherMiddleware(page, {_PATH: manual})
