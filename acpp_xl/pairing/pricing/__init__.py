"""Find pairings of least reduced cost."""
