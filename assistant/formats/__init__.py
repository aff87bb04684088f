"""Readers and writers: of trees in each format, and of a maintenance system's work orders."""
