"""Minimal cut sets as zero-suppressed diagrams, which are never listed in full."""
