import io
import random
import struct
import zlib

import pytest
from PIL import Image

import assistant
from assistant.library.pictures import picture_file
from assistant.support.errors import NextcheckError, TooLargeError, TreeError
from assistant.support.photos import MOST_PHOTO_BYTES, reduced
from tests.support.photos import SECRET, from_a_phone, noise, saved


def opened(data):
    return Image.open(io.BytesIO(reduced(data, "x").data))


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_photo_is_small_upright_and_says_nothing_of_its_place(kind):
    original = from_a_phone((2000, 1000), kind)
    assert Image.open(io.BytesIO(original)).getexif().get_ifd(0x8825)
    jpeg = reduced(original, "x")
    image = Image.open(io.BytesIO(jpeg.data))
    assert (image.format, image.size, jpeg[1:]) == ("JPEG", (800, 1600), (800, 1600))
    assert image.getpixel((790, 10)) == pytest.approx((255, 0, 0), abs=8)
    assert [marker for marker, _ in image.applist] == ["APP0"]
    assert SECRET.encode() not in jpeg.data


def test_a_small_one_keeps_its_size_and_a_busy_one_is_made_to_fit():
    assert opened(saved(noise((40, 30)))).size == (40, 30)
    assert opened(saved(noise((4000, 1)), "PNG")).size == (1600, 1)
    assert len(reduced(saved(noise((1200, 900)), quality=95), "x").data) <= 400_000


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "shown"),
    [
        ("RGBA", (0, 0, 0, 0), "PNG", 255),
        ("I;16", 32768, "PNG", 128),
        ("CMYK", (0, 0, 0, 255), "JPEG", 0),
        ("L", 60, "GIF", 60),
        ("1", 1, "PNG", 255),
    ],
)
def test_every_kind_of_colour_looks_as_it_did(mode, colour, kind, shown):
    image = opened(saved(Image.new(mode, (8, 8), colour), kind))
    assert image.getpixel((4, 4)) == pytest.approx((shown,) * 3, abs=3)


def png_that_claims(width, height, interlaced=False):
    data = saved(Image.new("1", (1, 1)), "PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:28] + bytes([interlaced])
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def progressive_jpeg_that_claims(side):
    data = saved(noise((8, 8)), progressive=True)
    place = data.index(b"\xff\xc2") + 5
    return data[:place] + struct.pack(">HH", side, side) + data[place + 4 :]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("data", "millions"),
    [
        (png_that_claims(14_500, 14_500), 210),
        (png_that_claims(60_000, 60_000), 210),
        (png_that_claims(10_500, 10_500, interlaced=True), 110),
        (png_that_claims(900_000, 130), 110),
        (progressive_jpeg_that_claims(10_500), 110),
        (b"GIF89a" + struct.pack("<HH", 10_500, 10_500) + saved(noise((1, 1)), "GIF")[10:], 110),
    ],
    ids=["png", "vast", "interlaced", "wide", "progressive", "gif"],
)
def test_too_many_pixels_are_refused_unread(data, millions):
    with pytest.raises(TooLargeError, match=rf"'big'.*more than {millions} million pixels"):
        reduced(data, "big")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a JPEG"),
        (saved(noise((8, 8)), "TIFF"), "not a JPEG"),
        (saved(noise((200, 200)))[:5000], "cut short"),
        (bytes(MOST_PHOTO_BYTES + 1), "larger than 40 MB"),
    ],
    ids=["svg", "tiff", "cut", "large"],
)
def test_what_is_no_photo_is_refused_with_its_cause(data, cause):
    with pytest.raises(NextcheckError, match=cause):
        reduced(data, "x")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "GIF"])
def test_a_damaged_file_gives_a_photo_or_a_refusal(kind):
    chance, sound, refused = random.Random(kind), from_a_phone((24, 16), kind), 0
    for _ in range(150):
        data = bytearray(sound)
        data[chance.randrange(10, len(data))] = chance.randrange(256)
        try:
            assert reduced(bytes(data), "x").data.startswith(b"\xff\xd8")
        except NextcheckError:
            refused += 1
    assert 0 < refused < 150


def tree_with(tmp_path, picture):
    (folder := tmp_path / "trees").mkdir(exist_ok=True)
    text = f"top = 'A'\n[events.A]\nprobability = 0.1\ncheck_time = '1 min'\npicture = {picture}"
    (folder / "pump.toml").write_text(text)
    return folder / "pump.toml"


@pytest.mark.parametrize("name", ["/etc/a.png", "../a.png", r"b\..\..\a.png", "C:a.png", r"\\pc\a"])
def test_a_picture_outside_the_trees_folder_is_an_error(tmp_path, name):
    with pytest.raises(TreeError, match="outside the tree's folder"):
        assistant.load(tree_with(tmp_path, f"'{name}'"))


def test_a_link_out_of_the_folder_is_not_followed(cli, tmp_path):
    file = tree_with(tmp_path, r"'more\a.png'")
    (file.parent / "more").mkdir()
    (tmp_path / "private.png").touch()
    (link := file.parent / "more" / "a.png").symlink_to(tmp_path / "private.png")
    assert picture_file(file, r"more\a.png") is None
    assert r"its picture 'more\a.png' is not in" in cli("validate", file).err
    link.unlink()
    link.touch()
    assert picture_file(file, r"more\a.png") == link
    assert cli("validate", file).err == ""


def test_a_picture_is_named_in_the_terminal_and_when_a_format_drops_it(cli, tmp_path):
    file = tree_with(tmp_path, "'valve.jpg'")
    assert "valve.jpg" in cli("start", file).out
    assert "picture (1)" in cli("convert", file, "pump.xml").err
    cli("convert", file, "copy.toml")
    assert assistant.load("copy.toml").events["A"].picture == "valve.jpg"
