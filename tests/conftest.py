import pytest

from tests.stack import SPAWNING, Stack


@pytest.fixture(scope="session")
def stack():
    """Its worker spawns processes, as on macOS. Servers that tests make for themselves fork."""
    with Stack(environment=SPAWNING) as running:
        yield running


@pytest.fixture
def user(stack):
    api = stack.user()
    yield api
    api.close()
