import pytest


@pytest.fixture(scope="session")
def library(build_dir):
    return build_dir / "libdrmax_functions.so"
