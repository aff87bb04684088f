"""The append-only record of field work, in one SQLite file, and what can be learnt from it."""
