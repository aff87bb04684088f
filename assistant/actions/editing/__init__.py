"""The changes that a person can make to a draft, described once for the editor and the terminal."""
