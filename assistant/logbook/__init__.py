"""The append-only record of field work in one SQLite file, and the tables derived from it."""
