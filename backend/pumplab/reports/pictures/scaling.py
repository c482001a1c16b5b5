"""Turns an uploaded picture into one fit to print: upright, in sRGB, no larger than needed, and without metadata."""

import io
from contextlib import suppress

from PIL import Image, ImageCms, ImageFile, ImageOps

from pumplab.attachments.service import Upload
from pumplab.calc.messages import InputError
from pumplab.platform.errors import bad_field
from pumplab.reports.content import Picture

MOST_MEGAPIXELS = 64
_FORMATS = ("JPEG", "PNG", "WEBP")
_QUALITY = 82


def for_print(upload: Upload, longest_side: int, *, drawing: bool = False) -> Picture:
    """A JPEG, unless it is a `drawing` that came without loss and so has sharp lines to keep."""
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # Importing WeasyPrint turns it on for the whole process.
    try:
        with Image.open(io.BytesIO(upload.content), formats=_FORMATS) as opened:
            if opened.width * opened.height > MOST_MEGAPIXELS * 10**6:
                raise Image.DecompressionBombError
            lossless = drawing and opened.format == "PNG"
            opened.draft(None, (longest_side, longest_side))
            image = _on_white(ImageOps.exif_transpose(opened))
    except Image.DecompressionBombError:
        raise bad_field("file", "picture.too_many_pixels", name=upload.name, limit=MOST_MEGAPIXELS) from None
    except (OSError, ValueError, SyntaxError) as error:  # Pillow's three ways to say that a file is damaged.
        raise _unreadable(upload) from error
    image.thumbnail((longest_side, longest_side), Image.Resampling.LANCZOS)
    image.info.clear()
    output = io.BytesIO()
    image.save(output, "PNG" if lossless else "JPEG", quality=_QUALITY)
    return stored(output.getvalue())


def stored(content: bytes) -> Picture:
    """A picture that `for_print` made."""
    with Image.open(io.BytesIO(content), formats=_FORMATS) as image:
        return Picture(content, image.get_format_mimetype() or "", image.width, image.height)


def _unreadable(upload: Upload) -> InputError:
    from_phone = upload.content[4:11] in (b"ftyphei", b"ftypmif")
    return bad_field("file", "picture.heic" if from_phone else "picture.unreadable", name=upload.name)


def _on_white(image: Image.Image) -> Image.Image:
    profile = image.info.get("icc_profile")
    if image.mode.startswith("I"):  # Converting 16-bit grey would clip it to white.
        image = image.point(lambda level: level / 256).convert("L")
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
    if profile:
        with suppress(ImageCms.PyCMSError):  # A damaged profile costs only the exact hues.
            srgb = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB") or image
    return image.convert("RGB")
