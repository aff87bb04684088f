"""The process for one picture: its file comes in, and its width, height and JPEG go out."""

import sys

from PIL import Image

from assistant.support.shrinking import MOST_PIXELS, FlawedError
from assistant.support.shrinking.files import as_jpeg

if __name__ == "__main__":
    Image.MAX_IMAGE_PIXELS = MOST_PIXELS // 2  # Pillow refuses at twice this.
    try:
        jpeg = as_jpeg(sys.stdin.buffer.read())
    except FlawedError as error:
        sys.exit(error.flaw.value)
    sys.stdout.buffer.write(b"%d %d %b" % (jpeg.width, jpeg.height, jpeg.data))
