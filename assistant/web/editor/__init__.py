"""The pages of `nextcheck edit`. The server for phones has none of them."""
