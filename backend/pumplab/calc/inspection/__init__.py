"""Kinds of inspection: which tests each takes, how long they last, and how lots are sampled."""
