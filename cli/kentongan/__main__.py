"""Runs the command as `python -m kentongan`."""

from kentongan.main import main

main()
