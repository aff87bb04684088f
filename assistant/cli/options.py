"""Options that many commands share. They work before or after the command's name."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from assistant.cli.file_arguments import one_file, output_path, several_files
from assistant.support.language import use_language

Function = TypeVar("Function", bound=Callable[..., Any])


def setting(name: str) -> Any:
    """The value of a shared option, wherever on the command line it was given."""
    return click.get_current_context().meta.get(f"nextcheck.{name}")


def _keep(context: click.Context, parameter: click.Parameter, value: Any) -> None:
    key = f"nextcheck.{parameter.name}"
    typed = (
        context.get_parameter_source(parameter.name or "") == click.core.ParameterSource.COMMANDLINE
    )
    if parameter.name == "trees":
        value = several_files(context, parameter, value)
    if isinstance(value, tuple):
        context.meta[key] = (*context.meta.get(key, ()), *value)
    elif typed or key not in context.meta:
        context.meta[key] = value
    if parameter.name in ("lang", "json"):
        use_language(setting("lang"), own_words=not setting("json"))


def _shared(*names: str, **attributes: Any) -> Callable[[Function], Function]:
    return click.option(*names, expose_value=False, callback=_keep, **attributes)


def all_of(*decorators: Callable[[Any], Any]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def global_options(function: Function) -> Function:
    return all_of(
        _shared("--db", type=one_file, metavar="FILE", help="The logbook (or NEXTCHECK_DB)."),
        _shared(
            "--trees",
            metavar="FOLDER",
            multiple=True,
            help="A folder of trees (or NEXTCHECK_TREES).",
        ),
        _shared("--lang", metavar="CODE", help="The language, such as en or zh."),
    )(function)


def technician_option(function: Function) -> Function:
    help_text = "Who does the work (or NEXTCHECK_TECHNICIAN)."
    return _shared(
        "--technician", "author", metavar="NAME", envvar="NEXTCHECK_TECHNICIAN", help=help_text
    )(function)


def json_option(function: Function) -> Function:
    return _shared("--json", is_flag=True, help="Print one JSON document.")(function)


def file_options(function: Function) -> Function:
    """What a tree file may leave open."""
    return all_of(
        _shared("--top", metavar="GATE", help="Use this gate as the top."),
        _shared("--mission-time", metavar="DURATION", help="The time over which rates act."),
        _shared("--sheet", metavar="NAME", help="The workbook's sheet, if several hold a tree."),
        _shared("--encoding", metavar="NAME", help="The file's code page, if it is not Unicode."),
        _shared(
            "--column",
            metavar="ROLE=HEADING",
            multiple=True,
            help="What a table's heading means, such as cause=Ursache.",
        ),
    )(function)


def command(
    name: str | None = None, *shared: Callable[[Any], Any]
) -> Callable[[Callable[..., None]], click.Command]:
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


def files_argument(name: str, metavar: str) -> Callable[[Function], Function]:
    return click.argument(name, nargs=-1, required=True, metavar=metavar, callback=several_files)


# Further files are the rest of the tree: more tables, or more of an Open-PSA model.
tree_argument = files_argument("tree", "TREE")


def output_option(help_text: str, *, required: bool = True) -> Callable[[Function], Function]:
    return click.option(
        "-o", "--output", type=output_path, metavar="FILE", required=required, help=help_text
    )
