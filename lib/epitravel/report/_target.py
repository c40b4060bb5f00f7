"""Saving a report without harming any other file."""

import os
from pathlib import Path

from epitravel.errors import InputError

OPENING = '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
OPENING += '<meta name="generator" content="epitravel report">\n'


def check_target(out: Path) -> None:
    if not out.parent.is_dir():
        raise InputError(f"cannot write {out}: there is no folder {out.parent}")
    if out.exists() and not (out.is_file() and _is_report(out)):
        raise InputError(f"{out} exists and is not an earlier report; choose another name")


def save(out: Path, page: str) -> None:
    """Write beside the target and then rename, so that a failure leaves no part of a page."""
    out = out.resolve()
    draft = out.with_name(f".{out.name}.{os.getpid()}.part")
    try:
        draft.write_text(page, encoding="utf-8", errors="replace", newline="\n")
        check_target(out)
        draft.replace(out)
    except OSError as error:
        raise InputError(f"cannot write {out}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def _is_report(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(len(OPENING)) == OPENING
