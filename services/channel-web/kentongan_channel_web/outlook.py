"""Sums up how things stand for a place that no warning lists, which the site and a display's home district tell."""

from dataclasses import dataclass
from typing import Literal

from kentongan_channel_web.current import CurrentBulletins

State = Literal["warning", "evaluating", "regional", "unknown", "calm"]


@dataclass(frozen=True)
class Outlook:
    """The gravest thing that stands, and what else keeps an answer from being complete."""

    state: State
    is_evaluating: bool = False
    coast_advice: bool = False  # an earthquake that is being evaluated is near our coasts
    has_unshown: bool = False  # a warning is in force whose zones are not on the page
    unshown_provinces: tuple[str, ...] = ()
    is_test: bool = False

    @classmethod
    def of(cls, current: CurrentBulletins, fresh: bool = True) -> "Outlook":
        national = [each for each in current.live_dangers if not each.is_regional]
        warnings = [each for each in national if not each.evaluated]
        is_evaluating = len(warnings) < len(national)
        coast_advice = any(each.coast_advice for each in current.undecided)
        if warnings:
            # Another bulletin may name a warning that has not arrived, and one that a page fails for has only its text.
            listed = {each.series for each in current.warnings if each.zones or each.areas}
            unshown = [each for each in warnings if each.series not in listed]
            provinces = dict.fromkeys(province for each in unshown for province in each.provinces)
            return cls("warning", is_evaluating, coast_advice, bool(unshown), tuple(provinces))
        if current.live_dangers and not national:
            return cls("regional")
        if not current.is_calm:
            return cls("evaluating", is_evaluating=True, coast_advice=coast_advice)
        return cls("calm" if fresh else "unknown")

    @classmethod
    def on_display(cls, current: CurrentBulletins, tests: bool) -> "Outlook":
        """Return a drill's outlook while a display shows its warning, and otherwise the real one."""
        if any(each.test and each.is_warning for each in current.on_display(tests)):
            return cls("warning", is_test=True)
        return cls.of(current)
