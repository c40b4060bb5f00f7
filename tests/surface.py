"""Describes the public surface. At a release, save the output as tests/released/COMMIT.json."""

import argparse
import dataclasses
import importlib
import inspect
import json
import pkgutil
from unittest import mock

import epitravel
from epitravel import cli


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def members(name, kind):
    found = {name: parameters(kind) if inspect.isfunction(kind.__init__) else None}
    if dataclasses.is_dataclass(kind):
        fields = [each.name for each in dataclasses.fields(kind)]
        found |= {f"{name}.{field}": None for field in fields if not field.startswith("_")}
    for member, value in inspect.getmembers(kind):
        if not member.startswith("_") and not hasattr(Exception, member):
            found[f"{name}.{member}"] = parameters(value) if inspect.isroutine(value) else None
    return found


def names():
    """Every public name, with its parameters if it can be called."""
    modules = [each.name for each in pkgutil.walk_packages(epitravel.__path__, "epitravel.")]
    found = {}
    for module in map(
        importlib.import_module, ["epitravel", *(m for m in modules if "._" not in m)]
    ):
        for name in getattr(module, "__all__", []):
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value) and value.__module__.startswith("epitravel"):
                found |= members(full, value)
            else:
                found[full] = parameters(value) if inspect.isroutine(value) else None
    return found


def options():
    """Every command's options, from the parser that `main` builds."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = InterruptedError
        try:
            cli.main([])
        except InterruptedError:
            top = parse.call_args.args[0]
    commands = next(each for each in top._actions if each.dest == "command").choices
    return {
        f"{command} {flag}".strip(): {
            "required": action.required,
            "takes": action.nargs,
            "choices": sorted(action.choices or []),
        }
        for command, parser in ({"": top} | commands).items()
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


if __name__ == "__main__":
    sections = [
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for title, entries in {"names": names(), "options": options()}.items()
    ]
    print("{" + ",\n".join(sections) + "}")
