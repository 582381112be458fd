"""Filing a report with its event: what is new in it, what is older than the data in hand, and what cannot apply."""
