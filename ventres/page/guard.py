"""Who may use the page: a browser on this computer, at the address that was printed."""

import hmac
import secrets
import time
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

LOOPBACK = "127.0.0.1"
_REFUSAL = b"Refused. Use the whole address that ventres printed when it started.\n"


class Guard:
    """Passes on only the requests that have the secret, which it takes off their paths."""

    def __init__(self, application: WSGIApplication) -> None:
        self._application, self._prefix = application, f"/{secrets.token_urlsafe(24)}"
        self.port = 0
        self.last_used = time.monotonic()

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.port}{self._prefix}/"

    def _allows(self, environ: WSGIEnvironment) -> bool:
        host, start = environ.get("HTTP_HOST"), environ["PATH_INFO"][: len(self._prefix) + 1]
        port = "" if self.port == 80 else f":{self.port}"
        is_here = host in (f"{LOOPBACK}{port}", f"localhost{port}")
        is_ours = environ.get("HTTP_ORIGIN", f"http://{host}") == f"http://{host}"
        is_ours &= environ.get("HTTP_SEC_FETCH_SITE", "none") in ("none", "same-origin")
        has_secret = hmac.compare_digest(start.removesuffix("/").encode(), self._prefix.encode())
        return is_here and has_secret and (is_ours or environ["REQUEST_METHOD"] in ("GET", "HEAD"))

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not self._allows(environ):
            start_response("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
            return [_REFUSAL]
        self.last_used = time.monotonic()
        environ["SCRIPT_NAME"] = self._prefix
        environ["PATH_INFO"] = environ["PATH_INFO"][len(self._prefix) :]
        return self._application(environ, start_response)
