import json

import pytest

import exactboot as eb


@pytest.fixture(scope="session")
def two_sided():
    """The cheapest bound that has both sides."""
    return eb.bound("paper", g="0.3", functionals="projectors; I2; I4")


@pytest.fixture
def edited(two_sided, tmp_path):
    """Write its certificate after a function has changed the JSON data."""

    def write(change=lambda data: None):
        data = two_sided.certificate.to_json()
        change(data)
        path = tmp_path / "certificate.json"
        path.write_text(json.dumps(data))
        return path

    return write
