"""A task as a graph, whose paths are the columns of a set-partitioning problem."""
