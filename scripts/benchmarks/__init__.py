"""Speed and memory, measured. Run one with `scripts/benchmark NAME`."""
