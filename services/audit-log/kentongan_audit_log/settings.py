"""Defines the `audit` section of the configuration."""

from typing import Annotated

from pydantic import Field

from kentongan_domain.plausible import Plausible
from kentongan_domain.values import Model


class Targets(Model):
    """Sets the most minutes that should pass from the origin time until a bulletin is issued."""

    national: Annotated[float, Plausible(1, 30)] = Field(5, description="The first national bulletin, and PD-1.")
    tsp_earthquake: Annotated[float, Plausible(1, 60)] = Field(10, description="TSP's first earthquake bulletin.")
    tsp_forecast: Annotated[float, Plausible(1, 120)] = Field(20, description="TSP's first word on the threat.")


class Settings(Model):
    """Configures the audit log."""

    target_minutes: Targets = Targets()
