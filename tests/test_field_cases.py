"""The cases of `field/cases.toml`: small files in the shapes that publishers use."""

import io
import re
import shlex
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from epitravel.cli import main

FIELD = Path(__file__).with_name("field")
CASES = tomllib.loads((FIELD / "cases.toml").read_text(encoding="utf-8"))
CHECKS = [
    pytest.param(name, check, id=f"{name}-{number}")
    for name, case in CASES.items()
    for number, check in enumerate(case["checks"], start=1)
]


def without_names(table):
    return [line.rsplit(",", 3)[1:] for line in table.splitlines()]


def accepted(rule, given, twin):
    g, t = (SimpleNamespace(returncode=s, stdout=out, stderr=err) for s, out, err in (given, twin))
    names = {
        "g": g,
        "t": t,
        "same": g.returncode == 0 and g.stdout == t.stdout,
        "refused": g.returncode == 2,
        "table": lambda done: pd.read_csv(io.StringIO(done.stdout), index_col=0),
        "says": lambda said: (
            re.search(said, g.stderr, re.I) and not re.search(said, t.stderr, re.I)
        ),
    }
    return t.returncode == 0 and eval(rule, names)


@pytest.mark.filterwarnings("ignore::epitravel.Notice")
@pytest.mark.parametrize(("name", "check"), CHECKS)
def test_field_case(capfd, monkeypatch, name, check):
    def outcome(text):
        status = 0
        try:
            if "run" in check:
                status = main(shlex.split(text))
            else:
                exec(text, {})
        except SystemExit as stop:
            status = stop.code
        return status, *capfd.readouterr()

    monkeypatch.chdir(FIELD / name)
    status, out, err = outcome(check.get("run") or check["python"])
    assert check.keys() & {"refused", "notice", "same_as", "same_numbers_as", "accept"}
    if "accept" in check:
        assert accepted(check["accept"], (status, out, err), outcome(check["twin"])), err
    assert check.get("notice", "") in err
    if "refused" in check:
        assert (status, out) == (2, "") and check["refused"] in err.splitlines()[-1]
    for kind, view in {"same_as": str, "same_numbers_as": without_names}.items():
        if kind in check:
            expected_status, expected, _ = outcome(check[kind])
            assert (status, expected_status) == (0, 0), err
            assert view(out.rstrip()) == view(expected.rstrip()) and out.count("\n") > 3
