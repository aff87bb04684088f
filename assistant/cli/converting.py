"""Commands that write tree files."""

from contextlib import suppress
from pathlib import Path

import click

from assistant.cli.file_arguments import output_path
from assistant.cli.loading import load_tree, require_not_read, save_tree, shape_option
from assistant.cli.options import command, file_options, files_argument, json_option, option
from assistant.cli.output import print_json, say, wants_json
from assistant.formats.files import is_table, read_tree, require_table, write_starter
from assistant.support.errors import RefusedError, TreeError
from assistant.support.language import tr


@command("new", json_option)
@click.argument("file", type=output_path, required=False)
@shape_option
def new(file: Path | None, shape: str | None) -> None:
    """Write a small tree to change: commented if FILE ends in .toml, or as .xlsx, .csv or .tsv.

    With no FILE it is new-tree.toml, or for a chart new-chart.xlsx.
    """
    file = file or Path("new-chart.xlsx" if shape == "chart" else "new-tree.toml")
    write_starter(file, shape or "gates")
    if wants_json():
        print_json({"file": str(file)})
        return
    say(tr("Wrote {file}. Change it, then check it with `nextcheck validate`.", file=file))
    if shape is None and is_table(file):
        say(tr("It is a table of gates. For symptoms and their causes, give --shape chart."))


@command("convert", file_options, json_option)
@files_argument("tree", "IN")
@click.argument("output", metavar="OUT", type=output_path)
@shape_option
@option("--force", "Replace OUT even if that loses its check times.")
def convert(tree: tuple[str, ...], output: Path, shape: str | None, force: bool) -> None:
    """Write the tree IN as OUT: .toml, .xlsx, .csv, .tsv, .xml (Open-PSA) or .dft (Galileo).

    Whatever the format cannot hold is listed.
    """
    if shape:
        require_table(output)
    loaded = load_tree(*tree)
    require_not_read(output, *tree)
    if not (force or loaded.has_check_times):
        with suppress(TreeError):
            if read_tree(output).has_check_times:
                raise RefusedError(
                    tr(
                        "{output} has check times, and {tree} has none. Give --force to replace "
                        "it.",
                        output=output,
                        tree=tree[0],
                    )
                )
    dropped = save_tree(loaded, output, shape or "gates")
    if wants_json():
        print_json({"file": str(output), "dropped": dropped})
    else:
        say(tr("Wrote {file}", file=output))
