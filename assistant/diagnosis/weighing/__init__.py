"""Inference where checks may err and repairs may fail.

docs/reference/fastest-fix.md gives the model.
"""
