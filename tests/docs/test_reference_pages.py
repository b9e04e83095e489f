"""The look-up pages are complete, and what they point to exists."""

import re
from pathlib import Path

import exactboot as eb

PROJECT = Path(__file__).parents[2]
LAST_EQUATION = {"2": 44, "3": 27, "4": 12, "A": 7, "B": 42, "C": 34}


def page(name):
    return (PROJECT / "docs" / name).read_text()


def test_the_map_has_every_equation_table_and_figure_of_the_paper():
    listed = " ".join(line.split("|")[1] for line in page("paper-map.md").splitlines() if line.startswith("|"))
    found = {
        (part, number)
        for part, first, last in re.findall(r"\((\w)\.(\d+)\)(?:–\(\w\.(\d+)\))?", listed)
        for number in range(int(first), int(last or first) + 1)
    }
    assert found == {(part, number) for part, last in LAST_EQUATION.items() for number in range(1, last + 1)}
    assert sorted(map(int, re.findall(r"Figure (\d+)", listed))) == list(range(1, 16))
    assert sorted(map(int, re.findall(r"Table (\d+)", listed))) == [1, 2, 3, 4]


def test_each_misprint_names_a_test_that_exists():
    tests = re.findall(r"`(tests/[\w/]+\.py)::(\w+)`", page("misprints.md"))
    assert len(tests) > 20
    assert [name for path, name in tests if f"def {name}(" not in (PROJECT / path).read_text()] == []


def test_the_api_page_lists_exactly_the_public_names():
    rows = [
        line.split("|")[1]
        for line in page("python-api.md").partition("## Results")[0].splitlines()
        if line.startswith("|")
    ]
    assert sorted(re.findall(r"`(\w+)", " ".join(rows))) == eb.__all__
    assert all(getattr(eb, name).__doc__ for name in eb.__all__)
