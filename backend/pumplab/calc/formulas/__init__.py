"""What each result is made from, so that a number can be traced. Nothing here computes a result."""
