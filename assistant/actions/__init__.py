"""What a person can tell nextcheck, each described once for the terminal, the pages and commands.

`action` and `parameters` say what a description holds, and `offers` lists them all.
"""
