"""Stands in for the slow drawing of a report: a blank page with the real attachments, signed and verified for real."""

import io

from pypdf import PdfWriter

from pumplab.reports import attachments


def blank_report(content):
    writer, file = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    for position, test in enumerate(content.tests, start=1):
        for kind, document in {"evaluation": test.evaluation, "record": test.record}.items():
            writer.add_attachment(attachments.file_name(position, kind), attachments.encode(document))
    writer.write(file)
    return file.getvalue()


def draw_blank_pages(monkeypatch):
    """Gives the list of the contents that were to be drawn."""
    drawn = []

    def render(content):
        drawn.append(content)
        return blank_report(content)

    monkeypatch.setattr("pumplab.reports.pdf.render.render_report", render)
    return drawn
