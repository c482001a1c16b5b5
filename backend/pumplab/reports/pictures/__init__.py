"""The pictures that reports show: photographs of tests, and the laboratory's logo."""
