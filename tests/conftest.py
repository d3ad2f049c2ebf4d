"""Fixtures for all tests, and hypothesis seeded and kept quick."""

import pytest
from hypothesis import HealthCheck, settings

from support import SHARED

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The folder of public treebanks and grammars, which is not part of the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip(f"no public data in {SHARED}; SHARED names its folder")
    return SHARED / "data"
