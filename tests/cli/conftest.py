"""Fixtures for the tests that run the real binary."""

import os

import pytest
from harness import SANITIZED, SHARED_DATA, Workspace


@pytest.fixture
def work(tmp_path):
    return Workspace(tmp_path)


@pytest.fixture
def shared():
    if not SHARED_DATA.is_dir():
        pytest.skip("the real data sets are not beside this checkout")
    if SANITIZED and os.environ.get("CI"):
        pytest.skip("CI has time for the real data sets only without sanitizers")
    return SHARED_DATA
