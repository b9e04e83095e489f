"""Keep the tests and the doctests out of the user's cache."""

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def shared_cache(tmp_path_factory):
    """One temporary cache for the whole run, unless EXACTBOOT_TEST_CACHE names one to keep."""
    folder = os.environ.get("EXACTBOOT_TEST_CACHE") or tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EXACTBOOT_CACHE", os.path.abspath(folder))
        yield
