"""Measures Kentongan's real processes against its targets, a bare-socket floor and its peers, for `make bench`."""
