"""Inference where checks may err and repairs may fail. docs/method.md gives the model."""
