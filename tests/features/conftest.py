import pytest


@pytest.fixture(scope="session")
def transformers(request):
    return (
        __import__("transformers")
        if request.config.getoption("--require-weights")
        else pytest.importorskip("transformers")
    )
