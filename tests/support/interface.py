"""The command line as data. Run this file with a release on the path, to keep what it accepted."""

import json

import click

from assistant.cli.root import nextcheck


def commands():
    """By command, its options and arguments. The program itself has the empty name."""
    context = click.Context(nextcheck)
    named = {
        name: nextcheck.get_command(context, name) for name in nextcheck.list_commands(context)
    }
    return {name: _accepted(command) for name, command in {"": nextcheck, **named}.items()}


def _accepted(command):
    """An option goes by each of its spellings, and an argument by its place."""
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    accepted = {f"argument {place}": _takes(each) for place, each in enumerate(arguments, 1)}
    for option in command.params:
        if isinstance(option, click.Option):
            accepted |= dict.fromkeys([*option.opts, *option.secondary_opts], _takes(option))
    return accepted


def _takes(parameter):
    takes = {
        "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
        "required": parameter.required,
        "repeats": parameter.multiple,
        "variable": parameter.envvar,
        "choices": list(getattr(parameter.type, "choices", ())),
    }
    return {key: value for key, value in takes.items() if value}


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(each)}" for name, each in commands().items())
    print("{\n" + ",\n".join(lines) + "\n}")
