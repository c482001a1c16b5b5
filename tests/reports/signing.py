"""One authority and one small signed file for all the tests: keys are slow to make."""

import io
from functools import cache

from pypdf import PdfWriter

from pumplab.reports.signature import generate_authority, sign_pdf


@cache
def authority():
    return generate_authority("Riverside Pump Test Laboratory")


def blank_pdf():
    writer, file = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(file)
    return file.getvalue()


def sign(pdf, by=None):
    return sign_pdf(pdf, by or authority(), signer_name="Мария 李 (Example)", reason="Issued /ByteRange [0 1 2 3]")
