"""Tables as trees: from spreadsheets and documents, in the shapes that people give them.

`containers` gives a file's cells, `locating` the tables among them, and `headings` the role of each
column. One of the `shapes` says what a table means, with the help of the `builders`; `values` says
what one cell does. `reader` puts these together. `writer` writes a table of gates, and
`chart_writer` an `exact` chart.
"""
