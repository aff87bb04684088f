"""What a browser asks for, to put the site on a home screen and open it with no connection."""

import io
from dataclasses import replace
from functools import cache

from PIL import Image, ImageDraw
from starlette.responses import JSONResponse, Response

from assistant.support.errors import one_of
from assistant.web.rendering import static_file
from assistant.web.visit import Visit

_SIZES = ("192", "512")
_COLOUR = "#1c3a57"
# On a square of 32. It stays inside the circle to which a phone may cut an icon.
_TICK, _TICK_WIDTH = ((10, 16.5), (14.5, 21), (22, 11.5)), 3


def manifest(visit: Visit) -> Response:
    icons = [
        {"src": f"/icon-{size}.png", "sizes": f"{size}x{size}", "type": "image/png", "purpose": use}
        for size in _SIZES
        for use in ("any", "maskable")
    ]
    app = {"id": "/", "name": "nextcheck", "start_url": "/", "display": "standalone"}
    colours = {"theme_color": _COLOUR, "background_color": _COLOUR}
    return JSONResponse({**app, **colours, "icons": icons}, media_type="application/manifest+json")


def icon(visit: Visit) -> Response:
    return Response(_drawn(int(one_of("file", visit.path["size"], _SIZES))), media_type="image/png")


@cache
def _drawn(size: int) -> bytes:
    """Larger at first, since Pillow's lines have hard edges."""
    scale = 48
    image, points = (
        Image.new("RGB", (32 * scale,) * 2, _COLOUR),
        [(x * scale, y * scale) for x, y in _TICK],
    )
    ImageDraw.Draw(image).line(points, "white", _TICK_WIDTH * scale, "curve")
    image.resize((size, size), Image.Resampling.LANCZOS).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def worker(visit: Visit) -> Response:
    """A service worker serves only the addresses beneath its own."""
    return static_file(replace(visit, path={"name": "worker.js"}))
