"""Gives a message its polygons, and keeps it under 1 MB by giving things up in a fixed order. No zone is given up."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from kentongan_channel_cap.alert import Alert, Area, Info, Pair
from kentongan_channel_cap.outlining import Outlined, Outliner
from kentongan_channel_cap.parameters import PREDICTED_ARRIVAL, PREDICTED_HEIGHT
from kentongan_domain.values import Language

MOST_BYTES = 999_999

_PREDICTED = frozenset({PREDICTED_ARRIVAL, PREDICTED_HEIGHT})


@dataclass(frozen=True)
class Step:
    """What a message keeps at one step of being made smaller."""

    predicted: frozenset[str] = _PREDICTED
    repeats_predicted: bool = False  # in the second language
    simplifies: bool = True
    outlined_languages: int = 2
    omitted: str = ""  # empty while a reader still learns everything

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
)


def fitted(draft: Alert, most_bytes: int = MOST_BYTES) -> Alert:
    """Return the message at the first step that fits. Each step's size is added up from its parts' sizes."""
    languages = list(dict.fromkeys(info.language for info in draft.infos))
    zones = [area for info in draft.infos if info.language == languages[0] for area in _outlined(info)]
    outliner = Outliner(zones)
    parameters: Counter[tuple[str, bool]] = Counter()
    for info in draft.infos:
        for each in info.parameters:
            parameters[each.name, info.language == languages[0]] += _size(each)
    spare = most_bytes - draft.size() + outliner.none.size * len(languages)  # if those zones had no shape at all

    for step in _STEPS:
        room = spare + sum(size for which, size in parameters.items() if not step.keeps(*which))
        with_outlines = min(step.outlined_languages, len(languages))
        room -= outliner.none.size * (len(languages) - with_outlines)
        if not with_outlines:
            outlined = outliner.none if room >= 0 else None
        else:
            outlined = (outliner.simplified if step.simplifies else outliner.whole)(room // with_outlines)
        if outlined:
            omitted = step.omitted and f"{step.omitted}, to stay under 1 MB"
            return _at(step, draft, languages, outlined, omitted)
    # The names alone pass the limit, so a reader would lose the rest for nothing.
    return _at(Step(), draft, languages, outliner.coarsest, "over 1 MB, since it names so many zones")


def _at(step: Step, draft: Alert, languages: list[Language], outlined: Outlined, omitted: str) -> Alert:
    # Every language has the same zones in the same order.
    shaped = {language: iter(outlined.areas) for language in languages[: step.outlined_languages]}

    def kept(info: Info) -> Info:
        parameters = [each for each in info.parameters if step.keeps(each.name, info.language == languages[0])]
        zones = shaped.get(info.language)
        areas = [next(zones) if zones and area.outline else area for area in info.areas]
        return replace(info, parameters=parameters, areas=areas)

    losses = "; ".join(filter(None, [omitted, *_losses(outlined)]))
    return replace(draft, infos=[kept(info) for info in draft.infos], omitted=losses or None)


def _losses(outlined: Outlined) -> Iterator[str]:
    if tangled := outlined.tangled:
        more = f" and {len(tangled) - 1} more" if len(tangled) > 1 else ""
        yield f"no outline for {tangled[0]}{more}: tangled"
    if outlined.late:
        yield f"no outlines for {outlined.late} zones: out of time"


def _outlined(info: Info) -> Iterator[Area]:
    return (area for area in info.areas if area.outline)


def _size(parameter: Pair) -> int:
    return len(parameter.written("parameter"))
