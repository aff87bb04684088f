"""Tables as trees: from spreadsheets and documents, in the shapes that people give them.

`containers` gives a file's cells, `finding` the tables among them, `shapes` what each table says,
and `values` what one cell does. `reader` puts these together.
"""
