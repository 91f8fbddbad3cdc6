"""The result sheets and the JSON of a plan."""
