"""One folder a standard, one module a procedure. `calc.catalogue` finds them."""
