"""Strategies played out on made-up equipment, to compare them and to print them."""
