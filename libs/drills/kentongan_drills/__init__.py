"""Communication tests and exercises: a timed scenario, moved to the present and played as a test."""
