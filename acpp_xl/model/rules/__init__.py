"""The rules of pairing, and the regulations that set several at once."""
