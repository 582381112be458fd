"""Seeded sequences of reports, judged by an oracle that shares no code with the router. README.md describes them."""
