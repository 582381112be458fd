"""Settings that are well formed and probably wrong: an implausible threshold, or a secret that anyone could guess.

A site must start in spite of them, since one that is down warns nobody.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any, TypeVar

from pydantic import BaseModel, SecretStr

from kentongan_domain.errors import field_path
from kentongan_domain.levels import Criterion, Scheme
from kentongan_domain.plausible import Plausible
from kentongan_domain.reasons import Reason, because
from kentongan_domain.zones import THREAT_M

M = TypeVar("M", bound=BaseModel)
Steps = Sequence[str | int]

SHORTEST_TOKEN = 12

_FEWEST_CHARACTERS = 5
_UNFILLED = re.compile(r"^\$[A-Za-z_]\w*$|\$\{\w+:?[-?=+].*\}|^%\w+%$|^\{\{.*\}\}$|^\$\(.*\)$")
_PLACEHOLDER = re.compile(
    r"\$\{\w+\}|^<.*>$|^@\w+@$|change.?(me|this)|^(password|rahasia|ganti)|^0?123456789", re.IGNORECASE
)


class _NoDefault(Exception):
    """A threshold has no default of its own, so what holds it must give way to one."""


def with_plausible_values(settings: M, within: Steps) -> tuple[M, list[Reason]]:
    """Return the settings with the default in place of each implausible value, and a reason for each doubt."""
    doubts: list[Reason] = []
    return _mended(settings, within, doubts), doubts


def weak_token(key: str, secret: SecretStr, name: str = "") -> Iterator[Reason]:
    """Yield why a token's secret could be guessed, if it could. `with_plausible_values` finds an unfilled variable."""
    text = secret.get_secret_value()
    is_weak = len(text) < SHORTEST_TOKEN or len(set(text)) < _FEWEST_CHARACTERS or _PLACEHOLDER.search(text)
    if (is_weak or text.lower() == name.lower()) and not _UNFILLED.search(text):
        yield because("weak_token", key=key, shortest=SHORTEST_TOKEN)


def unreachable_criteria(scheme: Scheme) -> Iterator[Reason]:
    """Yield a reason for each criterion whose zones an earlier one gives another level."""
    for index, criterion in enumerate(scheme.criteria):
        first, earlier = next((at, each) for at, each in enumerate(scheme.criteria) if each.covers(criterion))
        if scheme.named(earlier.level) != scheme.named(criterion.level):
            key, earlier_key = (field_path(["levels", "criteria", at]) for at in (index, first))
            yield because("unreachable_criterion", key=key, level=criterion.level, earlier=earlier_key)


def with_every_threat_graded(scheme: Scheme) -> tuple[Scheme, list[Reason]]:
    """Return the table, with one more criterion if it would announce a dangerous wave as "no tsunami", and why.

    The site's levels stay, since its forecasts may name them.
    """
    if scheme.grade(THREAT_M, travel=timedelta.max):
        return scheme, []
    lowest = scheme.lowest_criterion
    key = field_path(["levels", "criteria", scheme.criteria.index(lowest)])
    doubt = because("ungraded_threat", key=key, level=lowest.level, low=f"{THREAT_M:g}")
    return scheme.but(criteria=(*scheme.criteria, Criterion(level=lowest.level, from_m=THREAT_M))), [doubt]


def named(steps: Steps, owner: BaseModel) -> str:
    """Return a key's path, with the name by which a person knows its token or provider."""
    name = getattr(owner, "name", None)
    return f"{field_path(steps)} ({name})" if name else field_path(steps)


def _mended(value: Any, steps: Steps, doubts: list[Reason]) -> Any:
    if isinstance(value, tuple):
        return tuple(_mended(each, [*steps, index], doubts) for index, each in enumerate(value))
    if isinstance(value, dict):
        return {key: _mended(each, [*steps, str(key)], doubts) for key, each in value.items()}
    if not isinstance(value, BaseModel):
        return value
    changes = {}
    for name, field in type(value).model_fields.items():
        given, path = getattr(value, name), [*steps, name]
        if isinstance(given, SecretStr) and _UNFILLED.search(given.get_secret_value()):
            doubts.append(because("unfilled_variable", key=named(path, value)))
        plausible = next((each for each in field.metadata if isinstance(each, Plausible)), None)
        try:
            mended = _mended(given, path, doubts)
        except _NoDefault:
            if field.is_required():
                raise
            mended = field.default
        if plausible and given is not None and float(given) not in plausible:
            mended = _in_place_of(given, field.default, plausible, path, doubts)
        if mended != given:
            changes[name] = mended
    return value.model_copy(update=changes) if changes else value


def _in_place_of(given: Any, default: Any, plausible: Plausible, steps: Steps, doubts: list[Reason]) -> Any:
    figures = {"value": float(given), "low": plausible.low, "high": plausible.high}
    about = {"key": field_path(steps), **{name: f"{figure:g}" for name, figure in figures.items()}}
    if plausible.is_rehearsal(given):
        doubts.append(because("rehearsal_setting", **about))
        return given
    # One row of a table is not mended by itself: the others were written to fit it.
    if any(isinstance(step, int) for step in steps):
        doubts.append(because("implausible_table", **about))
        raise _NoDefault
    doubts.append(because("implausible_setting", **about, default="null" if default is None else default))
    return default
