import pytest

from tests.density.mines import MINES


@pytest.fixture(params=MINES)
def mine(request):
    """The mine at high altitude, and then the deep one."""
    return MINES[request.param]
