"""Drawn stand-ins for a photograph, a diagram and a logo."""

import io

from PIL import Image, ImageDraw

from pumplab.attachments.service import Upload
from pumplab.reports.content import ChosenPhotograph
from pumplab.reports.pictures.scaling import for_print


def _picture(image, **options):
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return for_print(Upload("sample", file.getvalue()), 1600, **options)


def photograph(across, up):
    image = Image.linear_gradient("L").resize((across, up)).convert("RGB")
    ImageDraw.Draw(image).circle((across / 2, up / 2), up / 4, "steelblue")
    return ChosenPhotograph(_picture(image), "The pump on its bench")


def diagram():
    image = Image.new("RGB", (1400, 600), "white")
    pen = ImageDraw.Draw(image)
    pen.rectangle((200, 120, 1200, 480), outline="black", width=5)
    pen.rectangle((80, 220, 320, 400), "white", "black", 5)
    for x, y, radius in ((700, 480, 80), (950, 120, 45), (1200, 300, 45)):
        pen.circle((x, y), radius, "white", "black", 5)
    return _picture(image, drawing=True)


def logo():
    image = Image.new("RGBA", (400, 400))
    pen = ImageDraw.Draw(image)
    pen.circle((200, 200), 185, outline="#16365c", width=26)
    pen.polygon([(135, 90), (135, 310), (325, 200)], "#16365c")
    return _picture(image, drawing=True)
