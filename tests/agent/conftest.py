import pytest

from tests.agent.support import ProtocolServer


@pytest.fixture
def server():
    with ProtocolServer() as running:
        yield running
