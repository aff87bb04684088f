"""Tree files: decoding them, one module for each format, and finding trees by name."""
