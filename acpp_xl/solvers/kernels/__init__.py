"""The compiled inner loops. Each module stands alone, because Numba checks its cache file by file."""
