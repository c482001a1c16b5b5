"""GB/T 7782-2020: metering pumps."""
