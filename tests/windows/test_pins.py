"""The versions in the Windows download are those that pyproject.toml allows."""

import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from tests.oracles import ROOT
from tools.windows.pins import RUNTIME, WHEELS

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


@pytest.mark.parametrize("text", PROJECT["dependencies"] + PROJECT["optional-dependencies"]["plot"])
def test_each_dependency_has_a_pin_that_satisfies_it(text):
    needed = Requirement(text)
    assert WHEELS[canonicalize_name(needed.name)] in needed.specifier


def test_python_is_new_enough_and_every_pin_is_one_version():
    assert RUNTIME["python"] in SpecifierSet(PROJECT["requires-python"])
    assert all(re.fullmatch(r"\d[\w.]*", version) for version in (WHEELS | RUNTIME).values())
