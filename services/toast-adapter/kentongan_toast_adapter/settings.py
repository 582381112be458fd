"""The `toast` section."""

from kentongan_intake.spool import SpoolSettings


class Settings(SpoolSettings):
    pass
