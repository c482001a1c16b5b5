"""GB/T 7784-2018: test methods for power reciprocating pumps."""
