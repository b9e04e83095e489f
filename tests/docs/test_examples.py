"""Every example in the README and the manual prints what it shows."""

import re
from pathlib import Path

import pytest

from tests.docs.pages import SLOW_MARK, failures, has_examples

PROJECT = Path(__file__).parents[2]
PAGES = {
    page.relative_to(PROJECT).as_posix(): page.read_text(encoding="utf-8")
    for page in [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))]
}


def cases():
    for name, text in PAGES.items():
        quick, _, slow = text.partition(SLOW_MARK)
        if has_examples(quick):
            yield pytest.param(name, quick, id=name)
        if has_examples(slow):
            yield pytest.param(name, text, id=f"{name}-whole", marks=pytest.mark.slow)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("name", "text"), list(cases()))
def test_page(name, text):
    if reports := failures(text, name):
        pytest.fail("\n".join(reports), pytrace=False)


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_to_files(name):
    prose = re.sub(r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", PAGES[name], flags=re.DOTALL)
    targets = re.findall(r"\]\(([\w./-]+(?:\.[a-z]+|/))(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not ((PROJECT / name).parent / target).exists()] == []


@pytest.mark.parametrize(
    ("page", "count"),
    [
        ("```pycon\n>>> x = 2\n```\n```pycon\n>>> x\n2\n```\n", 0),
        ("```pycon\n>>> 1 + 1\n3\n```\n", 1),
        ("```pycon\nprint(1)\n```\n", 1),
        ("```csv file=a.csv\n1,2\n```\n```console\n$ cat a.csv\n1,...\n```\n", 0),
        ("```console\n$ echo 1\n2\n$ echo 3\n```\n", 2),
        ("```console\n$ false\n```\n", 1),
        ("```console\n$ false\n$ echo $?\n1\n```\n", 0),
        ("```console\necho 1\n```\n", 1),
    ],
)
def test_the_runner_notices_wrong_examples(page, count):
    assert len(failures(page, "page")) == count
