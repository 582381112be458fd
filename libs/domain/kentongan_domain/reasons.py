"""Reasons: what an officer or an integrator is told, as a code with parameters that either language can print."""

import re
from collections.abc import Iterable
from datetime import datetime

from pydantic import Field

from kentongan_domain.printing import utc
from kentongan_domain.reason_texts import TEXTS
from kentongan_domain.values import Language, Model

# A fault names its field before it quotes a value or a zone's name.
REGIONAL_FIELD = re.compile(r"regional[_-]?zones|exchange_en", re.IGNORECASE)


class Reason(Model):
    """One or two sentences. Programs read the code; its wording may change."""

    code: str = Field(examples=["ending_needs_reason"])
    parameters: dict[str, str] = Field(default_factory=dict, examples=[{"time": "2025-10-10 04:09:00 UTC"}])

    def text(self, language: Language = "en") -> str:
        """Return the wording, or the bare code and parameters if they come from a newer release."""
        try:
            english, indonesian = TEXTS[self.code]
            return (indonesian if language == "id" else english).format_map(self.parameters)
        except KeyError:
            return " ".join([self.code, *(f"{name}={value}" for name, value in self.parameters.items())])

    def for_public(self) -> "Reason":
        """Return it for a reader who may not see the regional zones."""
        return Reason(code="withheld") if any(map(REGIONAL_FIELD.search, self.parameters.values())) else self


def because(code: str, /, **parameters: object) -> Reason:
    """Make a reason, with times printed in UTC."""
    printed = {name: utc(value) if isinstance(value, datetime) else str(value) for name, value in parameters.items()}
    return Reason(code=code, parameters=printed)


def wording(reasons: Iterable[Reason], language: Language = "en") -> str:
    """Join reasons into running text."""
    return " ".join(reason.text(language) for reason in reasons)
