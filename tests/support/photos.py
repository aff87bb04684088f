"""Pictures as cameras save them."""

import io
import random

from PIL import ExifTags, Image

from assistant.session.fields import Photo

SECRET = "Hangar-9"


def saved(image, kind="JPEG", **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def from_a_phone(size=(2400, 1800), kind="JPEG", orientation=6):
    """Blue, with a red corner at the top left as stored. It says where it was taken."""
    image = Image.new("RGB", size, "blue")
    image.paste("red", (0, 0, size[0] // 4, size[1] // 4))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Make] = orientation, SECRET
    exif[ExifTags.IFD.GPSInfo] = {1: "N", 2: (51.0, 28.0, 40.0), 18: SECRET}
    return saved(image, kind, exif=exif, comment=SECRET, xmp=SECRET.encode())


def noise(size):
    return Image.frombytes("RGB", size, random.Random(1).randbytes(3 * size[0] * size[1]))


def photo(seed=0, size=1000):
    """For the logbook, which never looks into one."""
    return Photo.of(random.Random(seed).randbytes(size), 4, 3)
