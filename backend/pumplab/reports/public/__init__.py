"""What anybody may learn of a report, without logging in."""
