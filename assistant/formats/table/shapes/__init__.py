"""What a table says. Each shape has a module, which tells whether a table `fits` it and reads it.

`linked`, `outline` and `headerless` give gates and events, gathered by `nodes`. `chart`, `fmea`
and `matrix` give symptoms, causes and tests, gathered by `symptoms`.
"""
