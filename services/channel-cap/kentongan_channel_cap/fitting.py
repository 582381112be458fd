"""Gives a message its polygons, and keeps it under 1 MB by giving things up in a fixed order. No zone is given up."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from kentongan_channel_cap.alert import Alert, Area, Info, Pair
from kentongan_channel_cap.covering import Covered, Coverer
from kentongan_channel_cap.outlining import Outlined, Outliner
from kentongan_channel_cap.parameters import PREDICTED_ARRIVAL, PREDICTED_HEIGHT
from kentongan_domain.values import Language

MOST_BYTES = 999_999

_PREDICTED = frozenset({PREDICTED_ARRIVAL, PREDICTED_HEIGHT})
_NO_CODES = "no wave heights, arrival times or district codes"


@dataclass(frozen=True)
class Step:
    """What a message keeps at one step of being made smaller."""

    predicted: frozenset[str] = _PREDICTED
    repeats_predicted: bool = False  # in the second language
    simplifies: bool = True
    outlined_languages: int = 2
    omitted: str = ""  # empty while a reader still learns everything
    has_codes: bool = True  # the districts'

    def keeps(self, parameter: str, is_first_language: bool) -> bool:
        if parameter not in _PREDICTED:
            return True
        return parameter in self.predicted and (is_first_language or self.repeats_predicted)


_STEPS = (
    Step(repeats_predicted=True, simplifies=False),
    Step(),
    Step(frozenset({PREDICTED_ARRIVAL}), omitted="no wave heights"),
    Step(frozenset(), omitted="no wave heights or arrival times"),
    Step(frozenset(), outlined_languages=1, omitted="no wave heights or arrival times, and outlines in one language"),
    Step(frozenset(), outlined_languages=0, omitted="no wave heights, arrival times or outlines"),
    # A province's rectangle is far shorter than its districts' codes.
    Step(frozenset(), outlined_languages=1, has_codes=False, omitted=f"{_NO_CODES}, and outlines in one language"),
    Step(frozenset(), outlined_languages=0, has_codes=False, omitted=f"{_NO_CODES}, and no outlines"),
)


def fitted(draft: Alert, most_bytes: int = MOST_BYTES) -> Alert:
    """Return the message at the first step that fits. Each step's size is added up from its parts' sizes."""
    languages = list(dict.fromkeys(info.language for info in draft.infos))
    infos = [info for info in draft.infos if info.language == languages[0]]
    coverer = Coverer(infos, len(languages))
    finest = list(coverer.finest())  # first, so that the strips take none of the outlines' time
    outliner = Outliner([area for info in infos for area in info.areas if area.outlines])
    parameters: Counter[tuple[str, bool]] = Counter()
    for info in draft.infos:
        for each in info.parameters:
            parameters[each.name, info.language == languages[0]] += _size(each)
    spare = most_bytes - draft.size() + outliner.none.size * len(languages)  # if those zones had no shape at all

    for step in _STEPS:
        room = spare + sum(size for which, size in parameters.items() if not step.keeps(*which))
        with_outlines = min(step.outlined_languages, len(languages))
        room -= outliner.none.size * (len(languages) - with_outlines)
        forms = [coverer.coarsest] if step.omitted else coverer.ever_coarser() if step.simplifies else finest
        for covered in forms:
            left = room - covered.codes_size * len(languages) * step.has_codes - covered.polygons_size * with_outlines
            if not with_outlines:
                outlined = outliner.none if left >= 0 else None
            else:
                outlined = (outliner.simplified if step.simplifies else outliner.whole)(left // with_outlines)
            if outlined:
                omitted = step.omitted and f"{step.omitted}, to stay under 1 MB"
                return _at(step, draft, languages, outlined, covered, omitted)
    # The names alone pass the limit, so a reader would lose the rest for nothing.
    over = "over 1 MB, since it names so many zones"
    return _at(Step(), draft, languages, outliner.coarsest, coverer.coarsest, over)


def _at(step: Step, draft: Alert, languages: list[Language], outlined: Outlined, covered: Covered, why: str) -> Alert:
    # Every language has the same zones in the same order, so each is written once for all.
    zones = [area for info in draft.infos if info.language == languages[0] for area in info.areas if _is_zone(area)]
    has_shapes = {language: at < step.outlined_languages for at, language in enumerate(languages)}
    forms = {each: list(_finished(zones, step, outlined if each else None, covered)) for each in {*has_shapes.values()}}
    finished = {language: iter(forms[each]) for language, each in has_shapes.items()}

    def kept(info: Info) -> Info:
        parameters = [each for each in info.parameters if step.keeps(each.name, info.language == languages[0])]
        areas = (next(finished[info.language]) if _is_zone(area) else area for area in info.areas)
        # Only a part of a divided strip can be left with nothing. Its zone is in another `info`.
        return replace(info, parameters=parameters, areas=[area for area in areas if not area.is_only_a_name])

    losses = "; ".join(filter(None, [why, *_losses(outlined), covered.fault, draft.omitted]))
    return replace(draft, infos=[info for info in map(kept, draft.infos) if info.areas], omitted=losses or None)


def _finished(zones: list[Area], step: Step, outlined: Outlined | None, covered: Covered) -> Iterator[Area]:
    """Yield each zone as it is printed. Without `outlined`, none has polygons."""
    shaped, places = iter(outlined.areas if outlined else ()), zip(covered.districts, covered.polygons, strict=True)
    for zone in zones:
        area = next(shaped) if outlined and zone.outlines else zone
        districts, strip = next(places) if zone.place else ((), ())
        yield area.with_place(districts if step.has_codes else (), strip if outlined else ())


def _losses(outlined: Outlined) -> Iterator[str]:
    if tangled := outlined.tangled:
        more = f" and {len(tangled) - 1} more" if len(tangled) > 1 else ""
        yield f"no outline for {tangled[0]}{more}: tangled"
    if outlined.late:
        yield f"no outlines for {outlined.late} zones: out of time"


def _is_zone(area: Area) -> bool:
    return bool(area.outlines or area.place)


def _size(parameter: Pair) -> int:
    return len(parameter.written("parameter"))
