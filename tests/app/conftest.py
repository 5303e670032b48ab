import pytest
from support.app import running_app

from freightfront.kernels.loading import ensure_compiled


@pytest.fixture(scope="session")
def app():
    ensure_compiled()
    with running_app() as running:
        yield running
