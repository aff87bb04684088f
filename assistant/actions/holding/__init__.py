"""Held steps: the likely ways on from a place in a job, worked out for a screen out of reach."""
