"""GOST 17335-79: positive-displacement pumps."""
