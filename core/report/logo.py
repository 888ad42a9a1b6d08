"""The organisation's logo, which a project keeps as a small PNG picture."""

import base64
import io
from pathlib import Path

from PIL import Image, ImageOps

from core.errors import UserError
from core.text.i18n import tr

_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")
_PIXELS = 800
_ROOM = (130, 48)  # in points
_UNREADABLE = (OSError, ValueError, SyntaxError, Image.DecompressionBombError)


def read_logo(path: Path) -> str:
    """A picture file as `ReportSettings.logo` holds it."""
    try:
        with Image.open(path, formats=_FORMATS) as opened:
            return base64.b64encode(_small_png(opened)).decode()
    except FileNotFoundError:
        raise UserError(tr("There is no logo file {path}. Check its name and folder.", path=path)) from None
    except _UNREADABLE:
        raise UserError(
            tr("{file} could not be read as a picture. Choose a PNG or JPEG file.", file=path.name)
        ) from None


def stored_logo(text: str) -> bytes:
    """The picture that `ReportSettings.logo` holds."""
    try:
        with Image.open(io.BytesIO(base64.b64decode(text)), formats=("PNG",)) as opened:
            return _small_png(opened)
    except _UNREADABLE:
        raise UserError(tr("The project's logo is damaged, and was left out. Choose it again.")) from None


def logo_size(png: bytes) -> tuple[float, float]:
    """Its width and height on the page."""
    with Image.open(io.BytesIO(png)) as opened:
        scale = min(_ROOM[0] / opened.width, _ROOM[1] / opened.height)
        return opened.width * scale, opened.height * scale


def _small_png(opened: Image.Image) -> bytes:
    image, made = ImageOps.exif_transpose(opened).convert("RGBA"), io.BytesIO()
    image.thumbnail((_PIXELS, _PIXELS))
    image.save(made, "PNG")
    return made.getvalue()
