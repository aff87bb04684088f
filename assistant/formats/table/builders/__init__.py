"""What the shapes share to build the data of a tree.

A fault tree or an outline gathers `nodes`: `details` reads a row for one, and `by_id` joins other
tables to them. A chart, an FMEA or a matrix gathers `symptoms` and their causes: `cause_columns`
reads a row for those, and `tests` the columns that say which test shows which.
"""
