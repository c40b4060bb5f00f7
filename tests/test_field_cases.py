"""The cases of `field/cases.toml`: small files in the shapes that publishers use."""

import shlex
import tomllib
from pathlib import Path

import pytest

FIELD = Path(__file__).with_name("field")
CASES = tomllib.loads((FIELD / "cases.toml").read_text(encoding="utf-8"))
CHECKS = [
    pytest.param(name, check, id=f"{name}-{number}")
    for name, case in CASES.items()
    for number, check in enumerate(case["checks"], start=1)
]


def without_names(table):
    return [line.rsplit(",", 3)[1:] for line in table.splitlines()]


@pytest.mark.filterwarnings("ignore::epitravel.Notice")
@pytest.mark.parametrize(("name", "check"), CHECKS)
def test_field_case(run, capsys, monkeypatch, name, check):
    def outcome(text):
        if "run" in check:
            return run(*shlex.split(text))
        exec(text, {})
        return 0, *capsys.readouterr()

    monkeypatch.chdir(FIELD / name)
    status, out, err = outcome(check.get("run") or check["python"])
    assert check.keys() & {"refused", "notice", "same_as", "same_numbers_as"}
    assert check.get("notice", "") in err
    if "refused" in check:
        assert (status, out) == (2, "") and check["refused"] in err.splitlines()[-1]
    for kind, view in {"same_as": str, "same_numbers_as": without_names}.items():
        if kind in check:
            expected_status, expected, _ = outcome(check[kind])
            assert (status, expected_status) == (0, 0), err
            assert view(out) == view(expected) and out.count("\n") > 3
