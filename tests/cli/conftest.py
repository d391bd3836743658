"""Fixtures for the tests that run the real binary."""

import pytest
from harness import SHARED_DATA, Workspace


@pytest.fixture
def work(tmp_path):
    return Workspace(tmp_path)


@pytest.fixture
def shared():
    if not SHARED_DATA.is_dir():
        pytest.skip("the real data sets are not beside this checkout")
    return SHARED_DATA
