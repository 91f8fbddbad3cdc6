"""Why a leg is uncovered, and what would cover it."""
