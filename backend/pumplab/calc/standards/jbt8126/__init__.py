"""JB/T 8126.2-2010: the cooling water pumps of internal combustion engines."""
