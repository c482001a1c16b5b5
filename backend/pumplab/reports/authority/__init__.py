"""Whose signature a report bears: certificates, trust, time stamps, and the screens that set them."""
