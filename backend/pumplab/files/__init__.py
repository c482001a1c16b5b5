"""Tables and certificates in, spreadsheets out."""
