"""From a number to its certificates and back, and the evidence for an auditor to take away."""
