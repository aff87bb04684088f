"""Galileo (.dft), with static gates only."""
