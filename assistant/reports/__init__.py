"""Words, tables, pages and diagrams for people, shared by the commands and the UI."""
