"""Signed reports: their content, PDF, signature and verification."""

import warnings

# pyHanko imports an algorithm that we do not use and that cryptography has deprecated.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
