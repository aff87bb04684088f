"""The name of a picture that is a page of a PDF."""

import re


def page_picture(file: str, page: int) -> str:
    """A page of a PDF as a check's picture, in the form that a browser takes too."""
    return f"{file}#page={page}"


def page_in(picture: str) -> tuple[str, int]:
    """A picture's file, and its page. That is 0 unless the file is a PDF."""
    found = re.fullmatch(r"(.+)#page=([1-9][0-9]{0,5})", picture)
    return (found[1], int(found[2])) if found else (picture, 0)
