"""`exactboot prove`."""

import json

import pytest

from exactboot.proofs import formulas
from exactboot.proofs.catalogue import STATEMENTS

SMALL = ("--max-spin", 2, "--max-mack-spin", 1)


def test_json_reports_each_statement(cli):
    results = cli("prove", *SMALL, "--json").json["results"]
    assert [result["name"] for result in results] == list(STATEMENTS)
    assert all(result["holds"] is True and result["statement"] and result["method"] for result in results)
    assert "\\" not in json.dumps(results)


def test_the_option_sets_the_range(cli):
    result = cli("prove", "psi-positive", "--max-spin", 11)
    assert result.code == 0
    assert "Range: even J <= 10 only" in result.out


def test_steps_and_latex(cli, tmp_path):
    assert "[identity, checked]" in cli("prove", "beta", *SMALL, "--steps").out
    result = cli("prove", "beta", "protected", *SMALL, "--latex", "-o", tmp_path / "proof.tex")
    assert (result.code, result.out) == (0, "")
    assert (tmp_path / "proof.tex").read_text().count(r"\section*") == 2


def test_list(cli):
    assert [line.split()[0] for line in cli("prove", "--list").out.splitlines()] == list(STATEMENTS)


def test_a_failed_proof_exits_1(cli, monkeypatch):
    monkeypatch.setattr(formulas.beta, "body", lambda ell: ell + 1)
    result = cli("prove", "beta", *SMALL, "--json")
    assert result.code == 1
    assert json.loads(result.out)["results"][0]["holds"] is False


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nothing"], "unknown statement"),
        (["--max-spin", "many"], "not a finite number"),
        (["--max-spin", "100000"], "past the limit"),
        (["--json", "--latex"], "only one of"),
        (["--list", "beta"], "no names"),
        (["-o", "no/such/folder/proof.tex"], "no/such/folder"),
    ],
)
def test_bad_input_exits_2(cli, arguments, cause):
    result = cli("prove", *arguments)
    assert (result.code, result.out) == (2, "")
    assert cause in result.err
