"""A one-page stand-in for a scanned certificate."""

from io import BytesIO

import pydyf


def certificate_scan(*lines: str) -> bytes:
    pdf = pydyf.PDF()
    font = pydyf.Dictionary({"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Helvetica"})
    text = pydyf.Stream()
    text.begin_text()
    text.set_font_size("F", 13)
    text.move_text_to(70, 770)
    for line in ("CALIBRATION CERTIFICATE (fictional, for demonstration)", "", *lines):
        text.show_text_string(line.encode("ascii", "replace").decode())
        text.move_text_to(0, -24)
    text.end_text()
    pdf.add_object(font)
    pdf.add_object(text)
    page = {
        "Type": "/Page",
        "Parent": pdf.pages.reference,
        "MediaBox": pydyf.Array([0, 0, 595, 842]),
        "Contents": text.reference,
        "Resources": pydyf.Dictionary({"Font": pydyf.Dictionary({"F": font.reference})}),
    }
    pdf.add_page(pydyf.Dictionary(page))
    pdf.write(file := BytesIO())
    return file.getvalue()
