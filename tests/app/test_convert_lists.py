"""`ttcrp convert` makes a valid solution of a bare list."""

import sys

import pytest

from tests.formats.test_text_formats import ENTERED, ENTRIES, entry, orders
from ttcrp import cli, read_solution, validate


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    def run(path):
        arguments = [ENTRIES / "instance.json.gz", path, "-o", tmp_path / "full.sol"]
        monkeypatch.setattr(sys, "argv", ["ttcrp", "convert", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return stopped.value.code, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("path", sorted(ENTRIES.glob("0[1-4]_*")), ids=lambda path: path.name)
def test_a_bare_list_keeps_its_order_and_is_completed(convert, tmp_path, path):
    assert convert(path)[0] == 0
    verdict = validate(ENTERED, read_solution(tmp_path / "full.sol", ENTERED))
    assert (verdict.violations, orders(verdict.solution)) == ((), orders(entry(15)))
    assert verdict.travel <= 2_193_270


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("Route #1: 1 1 15 15", 2, "R15"),
        ("Route #1: 21 21", 2, "#21"),
        ("Route #1: 1 1\nFingerprint 0123456789abcdef", 1, "claim"),
    ],
)
def test_a_list_that_cannot_be_had_is_named(convert, tmp_path, text, status, message):
    (tmp_path / "list.sol").write_text(text)
    ended, said = convert(tmp_path / "list.sol")
    assert (ended, message in said) == (status, True), said
    assert not (tmp_path / "full.sol").exists()
