"""The `epitravel` command: results to standard output as CSV, notices to standard error."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from typing import NoReturn

from epitravel._csv import to_csv
from epitravel.cli import _analysis, _book, _files, _forecasts
from epitravel.cli._shared import with_reason_for_flows
from epitravel.errors import EpitravelError, Gravity, Notice, options_as_flags

__all__ = ["main"]

_BAD_INPUT, _INTERRUPTED = 2, 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = with_reason_for_flows(message)
        self.exit(_BAD_INPUT, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status: 2 for bad input."""
    parser = _Parser(
        prog="epitravel", description="How Outbreaks Travel: the book and its methods."
    )
    parser.add_argument("--version", action="version", version=version("epitravel"))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _analysis.add_commands(commands)
    _forecasts.add_commands(commands)
    _files.add_commands(commands)
    _book.add_commands(commands)
    parser.set_defaults(arguments=sys.argv[1:] if arguments is None else arguments)
    options = parser.parse_args(arguments)
    try:
        with options_as_flags(), _printed_notices():
            table = options.run(options)
    except (EpitravelError, OSError) as error:
        print(f"epitravel {options.command}: error: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    if table is not None:
        _write(to_csv(table))
    return 0


@contextmanager
def _printed_notices() -> Iterator[None]:
    """Print the block's notices, the gravest first, even if it fails: they may hold the cause."""
    with warnings.catch_warnings(record=True, action="always", category=Notice) as caught:
        try:
            yield
        finally:
            caught.sort(key=lambda warning: getattr(warning.message, "gravity", Gravity.FORM))
            for message in dict.fromkeys(str(warning.message) for warning in caught):
                print(f"notice: {message}", file=sys.stderr)


def _write(text: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        # A reader such as `head` has seen enough; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
