"""The catalogue of everything that the public reads: phrases, and the bulletins' templates."""
