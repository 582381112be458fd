"""Reduces a message to the fields that the first release read, so that its rows can be verified.

During an upgrade its replicas may still record what a newer router sends. The chain then has the whole message, and the
rows have only the fields below.
"""

from typing import Any

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.messages import Decision
from kentongan_domain.values import Model

_DECISION = """
    v type id submission_id event_id test decided_at cause officer outcome reason alarms notices closed_drafts
    configuration
"""
_BULLETIN = """
    v type id event_id product kind label number serial status test issued_at received_at reported_by revised previous
    other_warnings earthquake reviewed verdict modelled source description areas levels zones regional_zones gauges maps
    reason texts subjects places preface
"""
_FIELDS: dict[type[Model], dict[str, Any]] = {
    Decision: dict.fromkeys(_DECISION.split(), True) | {"rulings": {"__all__": {"product", "outcome", "reason"}}},
    Bulletin: dict.fromkeys(_BULLETIN.split(), True),
}


def as_it_read(message: Model) -> Model:
    """Return the message without the fields that came later."""
    model = type(message)
    if model not in _FIELDS:
        return message
    return model.model_validate_json(message.model_dump_json(include=_FIELDS[model], exclude_unset=True))
