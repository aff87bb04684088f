"""The fault tree as its author wrote it: structure, likelihoods, times and text."""
