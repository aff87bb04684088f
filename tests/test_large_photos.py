"""HEIC, and whatever else is made small by a process of its own."""

import io
import struct
import sys

import pillow_heif
import pytest
import pyvips
from PIL import ExifTags, Image, ImageChops, ImageOps

from assistant.actions.attaching import attached_file
from assistant.support import photos
from assistant.support.errors import NextcheckError, RefusedError, TooLargeError
from assistant.support.photos import MOST_BYTES, reduced
from tests.support.photos import SECRET, from_a_phone, noise, saved

LARGE = 2000, 1300


def opened(data):
    return Image.open(io.BytesIO(reduced(data, "x").data))


def heic(image, orientation=1, **options):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Make] = orientation, SECRET
    file = pillow_heif.from_pillow(image) if isinstance(image, Image.Image) else image
    options |= {"quality": 90, "enc_params": {"preset": "ultrafast"}}
    file.save(data := io.BytesIO(), exif=exif.tobytes(), **options)
    return data.getvalue()


def clouds(size):
    return noise((5, 4)).resize(size, Image.Resampling.BICUBIC)


def assert_alike(image, expected):
    assert image.size == expected.size
    assert ImageChops.difference(image, expected).convert("L").getextrema()[1] < 20


@pytest.mark.parametrize(("orientation", "tile"), [*((n, 64) for n in range(1, 9)), (6, 0)])
def test_a_heic_is_put_together_upright_and_says_nothing_of_its_camera(orientation, tile):
    image = clouds((150, 100))
    data = heic(image, orientation, tile_size=tile)
    assert SECRET.encode() in data
    assert (b"grid" in data) == bool(tile)
    image.getexif()[ExifTags.Base.Orientation] = orientation
    small = opened(data)
    assert_alike(small, ImageOps.exif_transpose(image))
    assert [marker for marker, _ in small.applist] == ["APP0"]


def test_tiles_that_are_made_smaller_leave_no_seams():
    image = clouds((2150, 300))
    assert_alike(opened(heic(image, tile_size=256)), image.resize((1600, 223)))


def test_a_heic_of_ten_bits_or_with_transparency_looks_as_it_did():
    deep = pillow_heif.from_bytes("RGB;16", (128, 64), struct.pack("<3H", 51200, 25600, 0) * 8192)
    assert opened(heic(deep, tile_size=64)).getpixel((99, 9)) == pytest.approx((200, 100, 0), abs=4)
    clear = heic(Image.new("RGBA", (64, 64), (0, 0, 0, 64)))
    assert opened(clear).getpixel((9, 9)) == pytest.approx((191,) * 3, abs=4)


@pytest.mark.parametrize(("side", "millions"), [(10_500, 110), (14_500, 210)])
def test_a_heic_of_too_many_pixels_is_refused(side, millions):
    size = b"ispe" + struct.pack(">III", 0, 64, 64)
    data = heic(clouds((64, 64))).replace(size, b"ispe" + struct.pack(">III", 0, side, side))
    with pytest.raises(TooLargeError, match=f"more than {millions} million"):
        reduced(data, "x")


def test_another_kind_in_the_same_container_is_not_read():
    with pytest.raises(RefusedError, match="not a JPEG, HEIC"):
        reduced(heic(clouds((64, 64))).replace(b"heic", b"avif"), "x")


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_large_photo_is_upright_and_says_nothing_of_its_place(kind):
    jpeg = reduced(from_a_phone(LARGE, kind), "x")
    image = Image.open(io.BytesIO(jpeg.data))
    assert image.size == jpeg[1:] == (1040, 1600)
    assert image.getpixel((1030, 10)) == pytest.approx((255, 0, 0), abs=8)
    assert SECRET.encode() not in jpeg.data


@pytest.mark.parametrize("size", [(160, 104), LARGE])
def test_a_png_is_turned_by_tags_that_follow_its_pixels(size):
    data = from_a_phone(size, "PNG")
    start = data.index(b"eXIf") - 4
    end = start + int.from_bytes(data[start : start + 4]) + 12
    image = opened(data[:start] + data[end:-12] + data[start:end] + data[-12:])
    assert image.width < image.height


def test_strips_leave_no_seams():
    image = noise((1, 130)).convert("L").convert("RGB").resize(LARGE)  # Stripes show a shift.
    assert_alike(opened(saved(image, progressive=True)), image.resize((1600, 1040)))


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "options", "shown"),
    [
        ("RGBA", (0, 0, 0, 64), "PNG", {}, 191),
        ("RGBA", (0, 0, 0, 0), "WEBP", {"lossless": True}, 255),
        ("LA", (0, 64), "PNG", {}, 191),
        ("P", 0, "PNG", {"transparency": 0}, 255),
        ("P", 0, "GIF", {"transparency": 0}, 255),
        ("I;16", 32768, "PNG", {}, 128),
        ("1", 1, "PNG", {}, 255),
    ],
)
def test_every_kind_of_colour_looks_as_it_did(mode, colour, kind, options, shown):
    image = opened(saved(Image.new(mode, LARGE, colour), kind, **options))
    assert image.getpixel((4, 4)) == pytest.approx((shown,) * 3, abs=3)


def test_an_interlaced_png_of_sixteen_bits_with_transparency_looks_as_it_did():
    image = pyvips.Image.black(*LARGE).cast("ushort").new_from_image([51200, 25600, 0, 32768])
    image = image.copy(interpretation="rgb16")
    small = opened(image.pngsave_buffer(interlace=True, bitdepth=16, compression=1))
    assert small.getpixel((4, 4)) == pytest.approx((227, 177, 127), abs=3)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "HEIC"])
def test_one_that_was_cut_short_is_refused(kind, capfd):
    data = heic(noise((128, 128)), tile_size=64) if kind == "HEIC" else from_a_phone(LARGE, kind)
    with pytest.raises(RefusedError, match="cut short"):
        reduced(data[: len(data) * 3 // 4], "x")
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("command", "seconds", "said"),
    [
        ([sys.executable, "-c", "raise MemoryError"], 60, r"reading it failed \(MemoryError\)\.$"),
        ([sys.executable, "-c", "import os; os._exit(9)"], 60, r"reading it failed \(9\)"),
        ([sys.executable, "-c", "import time; time.sleep(60)"], 0.01, "takes too long"),
        (["./no-such-python"], 60, "reading it failed"),
    ],
)
def test_a_process_that_fails_costs_only_its_picture(monkeypatch, command, seconds, said):
    monkeypatch.setattr(photos, "_COMMAND", command)
    monkeypatch.setattr(photos, "_MOST_SECONDS", seconds)
    with pytest.raises(NextcheckError, match=said):
        reduced(from_a_phone(LARGE), "x")
    assert opened(from_a_phone((40, 30))).size == (30, 40)


@pytest.mark.parametrize("name", ["IMG_1.HEIC", "a.heif"])
def test_a_heic_file_is_attached_as_a_photo_though_it_is_over_20_mb(tmp_path, name):
    data = heic(clouds((96, 64)))
    room = struct.pack(">I4s", MOST_BYTES, b"free").ljust(MOST_BYTES, b"\0")
    (file := tmp_path / name).write_bytes(data + room)
    assert Image.open(io.BytesIO(attached_file(str(file)).data)).size == (96, 64)
