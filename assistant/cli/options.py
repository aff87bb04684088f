"""Options that many commands share. They work before or after the command's name."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from assistant.cli.file_arguments import one_file, output_path, several_files
from assistant.support.language import use_language

Decorator = Callable[[Any], Any]
Function = TypeVar("Function", bound=Callable[..., Any])


def setting(name: str) -> Any:
    """The value of a shared option, wherever on the command line it was given."""
    return click.get_current_context().meta.get(f"nextcheck.{name}")


def _keep(context: click.Context, parameter: click.Parameter, value: Any) -> None:
    key = f"nextcheck.{parameter.name}"
    typed = context.get_parameter_source(parameter.name or "") == ParameterSource.COMMANDLINE
    if parameter.name == "trees":
        value = several_files(context, parameter, value)
    if isinstance(value, tuple):
        context.meta[key] = (*context.meta.get(key, ()), *value)
    elif typed or key not in context.meta:
        context.meta[key] = value
    if parameter.name in ("lang", "json"):
        use_language(setting("lang"), own_words=not setting("json"))


def option(usage: str, help_text: str, *names: str, **attributes: Any) -> Decorator:
    """`usage` is as `--help` shows it: `--limit N`, or `--force` for one that takes no value."""
    flag, _, metavar = usage.partition(" ")
    value: dict[str, Any] = {"metavar": metavar} if metavar else {"is_flag": True}
    return click.option(flag, *names, help=help_text, **value, **attributes)


def all_of(*decorators: Decorator) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


_shared = partial(option, expose_value=False, callback=_keep)

global_options = all_of(
    _shared("--db FILE", "The logbook (or NEXTCHECK_DB).", type=one_file),
    _shared("--trees FOLDER", "A folder of trees (or NEXTCHECK_TREES).", multiple=True),
    _shared("--lang CODE", "The language, such as en or zh."),
)
technician_option = _shared(
    "--technician NAME",
    "Who does the work (or NEXTCHECK_TECHNICIAN).",
    "author",
    envvar="NEXTCHECK_TECHNICIAN",
)
json_option = _shared("--json", "Print one JSON document.")
table_options = all_of(
    _shared("--sheet NAME", "The workbook's sheet, if several could be meant."),
    _shared("--encoding NAME", "The file's code page, if it is not Unicode."),
    _shared(
        "--column ROLE=HEADING",
        "What a table's heading means, such as cause=Ursache.",
        multiple=True,
    ),
)
# What a tree file may leave open.
file_options = all_of(
    _shared("--top GATE", "Use this gate as the top."),
    _shared("--mission-time DURATION", "The time over which rates act."),
    _shared("--pages PAGES", "Which pages of a PDF, such as 41-44,50."),
    table_options,
)


def command(name: str, *shared: Decorator) -> Callable[[Callable[..., None]], click.Command]:
    """Declare a command. The shared options come after its own in `--help`."""

    def declare(function: Callable[..., None]) -> click.Command:
        declared: click.Command = click.command(name)(function)
        for decorator in (*shared, global_options):
            own = len(declared.params)
            decorator(declared)
            declared.params[own:] = reversed(declared.params[own:])
        return declared

    return declare


def words(*choices: str) -> click.Choice[str]:
    return click.Choice(choices, case_sensitive=False)


def files_argument(name: str, metavar: str) -> Decorator:
    return click.argument(
        name, nargs=-1, required=metavar[0] != "[", metavar=metavar, callback=several_files
    )


# Further files are the rest of the tree: more tables, or more of an Open-PSA model.
tree_argument = files_argument("tree", "TREE")


def output_option(help_text: str, *, required: bool = True) -> Decorator:
    return option("--output FILE", help_text, "-o", type=output_path, required=required)
