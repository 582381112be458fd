"""Loads the configuration that `--config` names, and refuses a section that no service has."""

from pathlib import Path

from kentongan.services import SERVICES
from kentongan_runtime.config import Config


def configuration(path: Path | None) -> Config:
    config = Config.load(path) if path else Config()
    config.refuse_unknown([service.section for service in SERVICES])
    return config
