"""What the analysis commands share: help with an example that runs, and a sole source."""

import argparse
import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from epitravel.datasets.examples import EXAMPLES
from epitravel.errors import InputError

WHY_FLOWS = (
    ". The papers' methods need measured flows: travel estimated from a map has no unit, and "
    "misses links of trade or family. `forecast` and `next` can do without"
)


def add_with_example(
    commands: argparse._SubParsersAction, name: str, summary: str, result: str, example: str
) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary}\n\n{result}.",
        epilog=f"example, on simulated files:\n  epitravel {name} {_locate(example)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    refuse: Callable[[str], NoReturn] = parser.error

    def refuse_with_reason(message: str) -> NoReturn:
        if "required" in message and "--flows" in message:
            message += WHY_FLOWS
        refuse(message)

    vars(parser)["error"] = refuse_with_reason
    return parser


def single_source(options: argparse.Namespace) -> str:
    if len(set(options.source)) > 1:
        raise InputError(f"{options.command} takes one --source; got {', '.join(options.source)}")
    return options.source[0]


def _locate(example: str) -> str:
    """Point the example at files that exist, whether or not this is a checkout."""
    nearby = Path("data", "examples")
    folder = nearby if (nearby / "cases.csv").exists() else EXAMPLES
    return re.sub(r"\S+\.csv", lambda name: shlex.quote((folder / name[0]).as_posix()), example)
