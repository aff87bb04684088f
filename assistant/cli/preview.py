"""The command that shows what was understood of a file."""

from pathlib import Path

from assistant.cli.loading import announce, given_options, library, require_not_read
from assistant.cli.options import command, file_options, json_option, output_option, tree_argument
from assistant.cli.output import print_json, progress_bar, say, wants_json
from assistant.formats.files import FileAsRead, read_beside_source
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.support.writing import ending_of, write_text
from assistant.views.phrases import dotted, headed
from assistant.views.understood import TreeAsRead


@command("preview", file_options, json_option)
@tree_argument
@output_option("Write a page with the source beside it: FILE.html.", required=False)
def preview(tree: tuple[str, ...], output: Path | None) -> None:
    """Show what was understood of TREE: a manual, a table or any tree file.

    The page marks whatever was guessed or left out. For a PDF it shows the pages themselves.
    """
    if output:
        ending_of(output, (".html", ".htm"))
        require_not_read(output, *tree)
    with progress_bar():
        read = read_beside_source(library().find(tree[0]), given_options(tree[1:]))
    announce(tree[0], read.tree.notes, read.tree.warnings)
    if output:
        from assistant.reports.preview import preview_page

        write_text(output, preview_page(read))
    if wants_json():
        print_json({"file": output and str(output), **_as_json(read)})
    elif output:
        say(tr("Wrote {file}", file=output))
    else:
        _print(TreeAsRead(read.tree))


def _print(understood: TreeAsRead) -> None:
    for text in understood.shared_warnings:
        say(text, "yellow")
    for each in understood.whole():
        indent = "  " * each.depth
        say(
            f"{indent}{'• ' * bool(each.depth)}{dotted(each.words, each.facts)}",
            "" if each.depth else "bold",
        )
        for line in each.lines:
            say(f"{indent}    {one_line(headed(line.heading, line.text))}", "dim")


def _as_json(read: FileAsRead) -> dict[str, object]:
    tree = read.tree
    return {
        "notes": tree.notes,
        "warnings": [{"place": each.place, "message": each.message} for each in tree.warnings],
        "symptoms": [
            {"symptom": tree.label_of(name), "causes": list(map(tree.label_of, tree.inputs[name]))}
            for name in tree.symptoms
        ],
        "pages": [excerpt.page for excerpt in read.excerpts if excerpt.page and excerpt.gave],
        "left_out": [
            {"place": excerpt.place, "text": piece.text}
            for excerpt in read.excerpts
            for piece in excerpt.pieces
            if piece.fate == "left out" and piece.text
        ],
    }
