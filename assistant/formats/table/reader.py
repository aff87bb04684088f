"""From a file of tables to the data of a tree: its shape, and the tables that belong to it."""

from collections.abc import Callable

from assistant.formats.draft import Draft
from assistant.formats.source import Source
from assistant.formats.table import survey
from assistant.formats.table.finding import Wanted
from assistant.formats.table.gathering import (
    Gathered,
    gathered,
    mention_lettered_header,
    mention_passed_over,
    require_named_columns,
)
from assistant.formats.table.grid import TREE_EXTENT
from assistant.formats.table.headings import Column, role_named
from assistant.formats.table.mentions import quoted, some
from assistant.formats.table.roles import Role
from assistant.formats.table.shapes import (
    chart,
    chart_layout,
    data,
    fmea,
    headerless,
    linked,
    matrix,
    outline,
)
from assistant.formats.table.shapes.details import has_logic
from assistant.formats.table.shapes.links import links_of, named_in
from assistant.formats.table.shapes.nodes import Nodes
from assistant.formats.table.shapes.symptoms import Chart
from assistant.formats.table.table import Table
from assistant.support.errors import Preview, Problem, TreeError, UnknownHeadingsError
from assistant.support.text import counted

# The draft, the tables that went into it, and how they were read.
Reading = tuple[Draft, list[Table], str]
Shape = Callable[[Source, list[Table], list[Table]], Reading]
# The roles of the columns that make a tree plan its repairs.
_PLANNING = (
    Role.REPAIR_TIME,
    Role.MISS,
    Role.FALSE_ALARM,
    Role.REPAIR_SUCCESS,
    Role.CHECKABLE,
    Role.DETECTS,
    Role.CONTAINS,
    Role.TREE_DEFAULT_REPAIR_TIME,
    Role.TREE_DEFAULT_MISS,
    Role.TREE_DEFAULT_FALSE_ALARM,
    Role.TREE_DEFAULT_REPAIR_SUCCESS,
)


def read(source: Source) -> Draft:
    found = _gathered(source)
    read_shape, tables = _main_tables(source, found)
    require_named_columns(source, found.tables, [tables[0].sheet])
    others = [table for table in found.tables if table not in tables]
    draft, used, how = read_shape(source, tables, others)
    for table in used:
        mention_lettered_header(table)
        source.warnings += table.remarks()
    mention_passed_over(source, found, used)
    source.notes[:0] = [f"read as {how}"] if how else []
    draft.planning_columns = [
        column.name
        for table in used
        for column in table.having(*_PLANNING)
        if table.is_filled(column)
    ]
    return draft


def preview(source: Source) -> Preview:
    """The start of the table that `read` would take, or of the one that it would ask about."""
    try:
        _, (table, *_) = _main_tables(source, _gathered(source))
    except UnknownHeadingsError as error:
        return error.preview
    return survey.preview(table)


def _gathered(source: Source) -> Gathered:
    for role, _ in source.options.columns:
        role_named(role)
    return gathered(source, TREE_EXTENT, lambda table: data.fits(table) or bool(_shape(table)))


def _shape(table: Table) -> tuple[int, Shape] | None:
    """The surest shape that the table fits, and its rank."""
    return next(((rank, shape) for rank, (fits, shape) in enumerate(_SHAPES) if fits(table)), None)


def _main_tables(source: Source, found: Gathered) -> tuple[Shape, list[Table]]:
    headed = {table.sheet for table in found.tables if _shape(table)}
    for sheet in found.sheets:
        if sheet not in headed and (table := headerless.table_in(source, sheet)):
            found.tables = [each for each in found.tables if each.sheet is not sheet] + [table]
    shaped = [(shape, table) for table in found.tables if (shape := _shape(table))]
    shaped = [each for each in shaped if not each[1].sheet.hidden] or shaped
    if not shaped:
        raise survey.not_understood(source, found.sheets)
    _, best = min((shape for shape, _ in shaped), key=lambda shape: shape[0])
    return best, [table for (_, shape), table in shaped if shape is best]


def _read_linked(source: Source, tables: list[Table], others: list[Table]) -> Reading:
    main = [table for table in tables if linked.is_linked(table)] or tables[:1]
    others = [table for table in tables if table not in main] + others
    in_one_place = len({table.sheet for table in main}) == 1 or source.options.more_files
    if not in_one_place and not linked.belong_together(main):
        raise _several(source, main)
    names: set[str] = set()
    for table in main:
        links = links_of(table)
        names |= named_in(table, links.columns) if links else set()
    beside = [(table, key) for table in others if (key := data.key_of(table, names))]
    nodes = Nodes(source)
    linked.read(main, nodes, [name for table, key in beside for name in data.ids_in(table, key)])
    gates_only = all(nodes[name].inputs for name in nodes.known.values())
    joined = _join(beside, nodes)
    how = "a fault tree" if joined or main[1:] else ""
    if (spread := len(main[0].having(Role.INPUTS))) > 1:
        how = f"a fault tree with its inputs in {spread} columns"
    if main[0].header is None:
        how = "a list of gates with no header"
    if gates_only and not beside and (undefined := nodes.undefined()):
        for name in reversed(undefined):
            nodes.add(name, undefined[name])
        events = some(map(quoted, reversed(undefined)), 5)
        source.warnings.append(
            Problem("", f"inputs that have no row are taken as events: {events}")
        )
        how = how or "a list of gates"
    used = [*main, *(table for table, _ in beside)]
    return nodes.finished(), used, how and f"{how}{_spread(main)}{joined}"


def _read_outline(source: Source, tables: list[Table], others: list[Table]) -> Reading:
    main = [table for table in tables if has_logic(table)] or tables
    nodes = Nodes(source)
    kind = outline.read(main[0], nodes)
    others = [table for table in tables if table is not main[0]] + others
    beside = [(table, key) for table in others if (key := data.key_of(table, nodes.known))]
    if any(table is not main[0] and has_logic(table) for table in main) or (
        main[1:] and not beside
    ):
        raise _several(source, main)
    how = f"an outline {kind}{_join(beside, nodes)}"
    return nodes.finished(assume_or=True), [main[0], *(table for table, _ in beside)], how


def _read_chart(source: Source, tables: list[Table], _: list[Table]) -> Reading:
    gathering = Chart(source)
    names_causes = chart.read(tables, gathering)
    draft = gathering.finished()
    symptoms, causes = gathering.size
    size = counted(causes, "cause") if names_causes else f"{counted(causes, 'thing')} to try"
    how = f"a symptom chart{_spread(tables)}: {counted(symptoms, 'symptom')} and {size}"
    return draft, tables, how + _with_tests(gathering)


def _read_fmea(source: Source, tables: list[Table], _: list[Table]) -> Reading:
    gathering = Chart(source)
    fmea.read(tables, gathering)
    effects, modes = gathering.size
    size = f"{counted(modes, 'failure mode')}, with {counted(effects, 'effect')}"
    size += " as symptoms" if effects > 1 else " as the symptom"
    draft = gathering.finished()
    return draft, tables, f"an FMEA{_spread(tables)}: {size}{_with_tests(gathering)}"


def _read_matrix(source: Source, tables: list[Table], _: list[Table]) -> Reading:
    if len({table.sheet for table in tables}) > 1 and not tables[0].sheet.in_document:
        raise _several(source, tables)
    gathering = Chart(source)
    matrix.read(tables, gathering)
    draft = gathering.finished_as_matrix()
    faults = counted(len(gathering.causes), "fault")
    return draft, tables, f"a matrix{_spread(tables)}: {faults}{_with_tests(gathering)}"


def _with_tests(gathering: Chart) -> str:
    names = [quoted(test.text, 40) for test in gathering.tests.values()]
    return f"; {counted(len(names), 'test')}: {some(names)}" if names else ""


def _join(beside: list[tuple[Table, Column]], nodes: Nodes) -> str:
    for table, key in beside:
        data.join(table, key, nodes)
    return f", joined by id with {some(table.name for table, _ in beside)}" if beside else ""


def _spread(tables: list[Table]) -> str:
    return f" in {len(tables)} tables" if tables[1:] else ""


def _several(source: Source, tables: list[Table]) -> TreeError:
    names = ", ".join(dict.fromkeys(table.sheet.name for table in tables))
    said = "several sheets hold a tree; choose one"
    problem = Problem("", f"{said} with --sheet: {names}", f"{said}: {names}")
    return TreeError(str(source.path), [problem])


# A table has the first shape that it fits. Gate words are the surest sign of all.
_SHAPES: tuple[tuple[Wanted, Shape], ...] = (
    (lambda table: has_logic(table) and linked.fits(table), _read_linked),
    (lambda table: has_logic(table) and outline.fits(table), _read_outline),
    (lambda table: fmea.fits(table) and not matrix.fits(table), _read_fmea),
    (lambda table: chart_layout.fits(table) and not matrix.fits(table), _read_chart),
    (linked.fits, _read_linked),
    (outline.fits, _read_outline),
    (matrix.fits, _read_matrix),
    (chart_layout.may_fit, _read_chart),
)
