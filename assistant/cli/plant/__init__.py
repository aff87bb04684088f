"""The commands of a plant's records: its assets, and its imports."""
