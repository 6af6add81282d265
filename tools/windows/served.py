"""A pytest plugin that keeps only the tests which use the server named in `VENTRES_PAGE`."""

import pytest


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    items[:] = [item for item in items if "address" in getattr(item, "fixturenames", ())]
