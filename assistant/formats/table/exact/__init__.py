"""The chart that nextcheck writes: an ordinary chart's layout, with room for all that a tree says.

A line over its header marks it, so that its further columns change nothing in any other table.
"""
