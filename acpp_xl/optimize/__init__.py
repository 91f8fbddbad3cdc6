"""What any set-partitioning search needs. It knows rows, columns and a pricer, and nothing of flying."""
