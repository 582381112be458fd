"""Defines the `toast` section of the configuration."""

from kentongan_intake.spool import SpoolSettings


class Settings(SpoolSettings):
    """Where reports come from besides REST and the inbox topic: a spool folder."""
