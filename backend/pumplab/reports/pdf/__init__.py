"""The report as a PDF. Only `render` needs Pango."""
