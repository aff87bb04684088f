"""A tree as a chart that reads back the same. It is read back, and whatever differs is said."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

from assistant.formats import losses
from assistant.formats.raw_tree import Written
from assistant.formats.source import Source
from assistant.formats.table import reader
from assistant.formats.table.exact.builder import Values
from assistant.formats.table.exact.rows import Laid, laid_out
from assistant.formats.table.exact.workbook import grid, workbook
from assistant.formats.table.writer import delimited
from assistant.model.sizes import MAX_FILE_BYTES
from assistant.model.tree import Tree
from assistant.model.validation import build_tree
from assistant.support.errors import RefusedError, TreeError
from assistant.support.language import tr
from assistant.support.text import quoted, some


def write_csv(tree: Tree) -> Written:
    return _write(tree, ".csv", lambda laid: delimited(grid(laid), ","))


def write_tsv(tree: Tree) -> Written:
    return _write(tree, ".tsv", lambda laid: delimited(grid(laid), "\t"))


def write_xlsx(tree: Tree) -> Written:
    return _write(tree, ".xlsx", workbook)


def _write(tree: Tree, ending: str, encoded: Callable[[Laid], bytes]) -> Written:
    _require_chart(tree)
    document, dropped = _held(tree)
    data = encoded(laid_out(document))
    try:
        differing = _differing(build_tree(document, tree.name), _read_back(data, ending))
    except TreeError as error:
        raise _refusal(tree, error.problems[0].message) from None
    return Written(data, [*dropped, *losses.unused(tree), *differing])


def _refusal(tree: Tree, reason: str) -> RefusedError:
    return RefusedError(
        tr(
            "{tree} cannot be written as a chart: {reason}. A table of gates can hold it.",
            tree=tree.name,
            reason=reason,
        )
    )


def _require_chart(tree: Tree) -> None:
    if tree.top not in tree.gates:
        raise _refusal(tree, tr("its top is a single event"))
    for name in tree.used_gates:
        gate = tree.gates[name]
        if gate.type != "or":
            said = tr("the gate {gate} is '{type}', not 'or'", gate=quoted(name), type=gate.type)
            raise _refusal(tree, said)
        inner = next((child for child in gate.inputs if child in tree.gates), None)
        if inner and name != tree.top:
            said = tr(
                "the symptom {gate} has the gate {inner} among its causes",
                gate=quoted(name),
                inner=quoted(inner),
            )
            raise _refusal(tree, said)


def _held(tree: Tree) -> tuple[Values, list[str]]:
    """The tree's data without what a chart has no place for, and what that was."""
    document, used = tree.document(), set(tree.under_top)
    gone = Counter({key: len(document.pop(key, ())) for key in ("tests", "units", "access")})
    for section in ("gates", "events"):
        document[section] = {name: own for name, own in document[section].items() if name in used}
        for table in document[section].values():
            table.pop("access", None)
            for key in table.keys() & {"not_while", "inputs"}:
                listed = table.pop(key)
                kept = [name for name in dict.fromkeys(listed) if name in used]
                gone["repeated inputs" if key == "inputs" else key] += len(listed) - len(kept)
                table |= {key: kept} if kept else {}
    listed = [f"{key} ({count})" for key, count in gone.items() if count]
    return document, [f"dropped: {', '.join(listed)}"] * bool(listed)


def _read_back(data: bytes, ending: str) -> Tree:
    source = Source(Path(f"chart{ending}"))
    if len(data) > MAX_FILE_BYTES:
        raise source.error("", f"the file would be over {MAX_FILE_BYTES // 10**6} MB")
    vars(source)["data"] = data
    raw = reader.read(source)
    return build_tree(raw.data, "chart", problems=raw.problems)


def _differing(meant: Tree, copy: Tree) -> list[str]:
    if meant.content_hash == copy.content_hash:
        return []
    old, new = _values(meant), _values(copy)
    spots = [spot for spot in old | new if old.get(spot) != new.get(spot)]
    named = [f"{key} of {quoted(name)}" if name else key for name, key in spots]
    return [f"reads back differently: {some(named, 5) or 'the order of things'}"]


def _values(tree: Tree) -> dict[tuple[str, str], object]:
    """By id and key. The tree's own have no id."""
    about = tree.document()
    tables = {**about.pop("gates", {}), **about.pop("events", {}), "": about}
    return {(name, key): own for name, table in tables.items() for key, own in table.items()}
