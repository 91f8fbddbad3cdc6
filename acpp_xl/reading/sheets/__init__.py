"""The input sheets, each declared in one module and listed in `registry`."""
