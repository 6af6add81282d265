"""Headers, sheet names, units and words in other languages: one TOML file for each.

A file only gives other ways to write something English, so every rule for the English holds for
them too. Its tables are described in docs/reference/languages.md.
"""

import os
import tomllib
from functools import cache
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from ventres.errors import VentresError
from ventres.text import listing, squash

Part: TypeAlias = Literal["headers", "beside_a_unit", "sheets", "units", "words"]
_OWN_FOLDER = "VENTRES_LANGUAGES"  # The environment variable that names a user's own files.


def _read(path: Path) -> dict[str, dict[str, list[str]]]:
    try:
        language = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise VentresError(f"{path} cannot be read as UTF-8 TOML: {error}. Correct it.") from None
    for part, table in language.items():
        if part not in get_args(Part) or not isinstance(table, dict):
            raise VentresError(f"{path}: {part} is not one of {listing(get_args(Part), 'or')}.")
        for english, others in table.items():
            if not isinstance(others, list) or not all(isinstance(o, str) and o for o in others):
                raise VentresError(f'{path}: write "{english}" = ["one word", "another"].')
    return language


def _key(part: str, english: str) -> str:
    return english if part == "units" else squash(english)  # m3/s and m/s3 would squash alike.


@cache
def _vocabulary() -> dict[tuple[str, str], list[str]]:
    folders = [Path(__file__).parent]
    if own := os.environ.get(_OWN_FOLDER):
        if not Path(own).is_dir():
            raise VentresError(f"{_OWN_FOLDER} is {own}, which is no folder. Correct or clear it.")
        folders.append(Path(own))
    vocabulary: dict[tuple[str, str], list[str]] = {}
    for path in (path for folder in folders for path in sorted(folder.glob("*.toml"))):
        for part, table in _read(path).items():
            for english, others in table.items():
                vocabulary.setdefault((part, _key(part, english)), []).extend(others)
    return vocabulary


@cache
def translations(part: Part, english: str) -> list[str]:
    """The other ways to write one of our names.

    >>> "caudal" in translations("headers", "Airflow")
    True
    """
    return _vocabulary().get((part, _key(part, english)), [])


def spoken(part: Part, *english: str) -> set[str]:
    """These names and all of their translations, squashed for comparing."""
    return {squash(text) for name in english for text in (name, *translations(part, name))}
