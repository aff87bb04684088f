"""The ways to lay a tree out in a table. Each module here is one, and ends with its `SHAPE`."""

from assistant.formats.table.shapes import (
    chart,
    crossed_chart,
    exact_chart,
    fault_tree,
    fmea,
    matrix,
    outline,
)

# Of two that fit equally well, the earlier is taken.
SHAPES = [
    exact_chart.SHAPE,
    fault_tree.SHAPE,
    outline.SHAPE,
    fmea.SHAPE,
    crossed_chart.SHAPE,
    chart.SHAPE,
    matrix.SHAPE,
]
