"""Reads a table of zones that an officer pastes into the forecast form."""
