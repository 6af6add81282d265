"""A page's style and scripts, which go inside it, and the policy that lets only them act."""

import base64
import hashlib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from markupsafe import Markup

_IN_3D = ("camera.js", "scene_box.js", "scene_lines.js", "scene_labels.js", "scene.js")
REPORT = ("report.css", "tables.js", *_IN_3D, "drawing.js", "working.js")


@dataclass(frozen=True)
class Assets:
    style: Markup
    script: Markup

    def policy(self, *more: str) -> str:
        """The content security policy, with `more` directives."""
        hashes = (hashlib.sha256(text.encode()).digest() for text in (self.style, self.script))
        style, script = (f"'sha256-{base64.b64encode(digest).decode()}'" for digest in hashes)
        fixed = ("default-src 'none'", "base-uri 'none'", "img-src data:")
        return "; ".join((*fixed, f"style-src {style}", f"script-src {script}", *more))


@cache
def assets(*more: str) -> Assets:
    """Load the report's style and scripts, and `more` by their paths inside the package."""
    paths = [*(f"reports/web/{name}" for name in REPORT), *more]

    def joined(suffix: str) -> Markup:
        own = (files("ventres").joinpath(path) for path in paths if path.endswith(suffix))
        return Markup("\n".join(file.read_text(encoding="utf-8") for file in own))

    return Assets(joined(".css"), joined(".js"))
