"""Indonesia's provinces, districts, towns and shore, and which of them a zone covers. `placing` is the way in."""
