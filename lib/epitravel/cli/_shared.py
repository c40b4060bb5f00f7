"""What the analysis commands share: help with an example that runs, and a sole source."""

import argparse
import re
import shlex
from pathlib import Path

from epitravel.datasets.examples import EXAMPLES
from epitravel.errors import InputError
from epitravel.reader._methods import WHY_MEASURED_FLOWS


def with_reason_for_flows(message: str) -> str:
    """If the message says that --flows is required, add why no estimate will do."""
    if "required" not in message or "--flows" not in message:
        return message
    return f"{message}. {WHY_MEASURED_FLOWS}. `forecast` and `next` can do without"


def add_with_example(
    commands: argparse._SubParsersAction, name: str, summary: str, result: str, example: str
) -> argparse.ArgumentParser:
    return commands.add_parser(
        name,
        help=summary,
        description=f"{summary}\n\n{result}.",
        epilog=f"example, on simulated files:\n  epitravel {name} {_locate(example)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def single_source(options: argparse.Namespace) -> str:
    if len(set(options.source)) > 1:
        raise InputError(f"{options.command} takes one --source; got {', '.join(options.source)}")
    return options.source[0]


def _locate(example: str) -> str:
    """Point the example at files that exist, whether or not this is a checkout."""
    nearby = Path("data", "examples")
    folder = nearby if (nearby / "cases.csv").exists() else EXAMPLES
    return re.sub(r"\S+\.csv", lambda name: shlex.quote((folder / name[0]).as_posix()), example)
