"""Writes a message's `info` blocks in one language, for each kind of bulletin."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from kentongan_channel_cap import parameters
from kentongan_channel_cap.alert import Area, Grade, Info, Pair
from kentongan_channel_cap.areas import Areas, divided
from kentongan_channel_cap.borders import WarnedCoast
from kentongan_channel_cap.cautions import cautioned, is_under_other_warning, warned_provinces
from kentongan_channel_cap.sentences import HEADLINE_LENGTH, as_sentence, shortened
from kentongan_domain.bulletins import Bulletin, Kind
from kentongan_domain.levels import PASSED
from kentongan_domain.printing import TEST_MARK, clock
from kentongan_domain.values import Language
from kentongan_wording.advice import level_advice
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

_INFORMATION = Grade(None, "Past", "Unknown", "Observed")
_WITHDRAWN = Grade(None, "Past", "Unknown", "Unknown")
_ALL_CLEAR = Grade("AllClear", "Past", "Minor", "Observed")
_NOT_YET_CLEAR = Grade("Monitor", "Past", "Unknown", "Observed")
# A service provider only advises: to order an evacuation or to give the all-clear is for each country.
_REGIONAL: dict[Kind, Grade] = {
    "earthquake": _INFORMATION,
    "no_threat": Grade(None, "Past", "Minor", "Unlikely"),
    "potential_threat": Grade("Monitor", "Immediate", "Severe", "Likely"),
    "confirmed_threat": Grade("Monitor", "Immediate", "Severe", "Observed"),
    "final": _NOT_YET_CLEAR,
}
_UNDECIDED = Grade("Monitor", "Expected", "Unknown", "Possible")
_UNDECIDED_NEAR_COAST = Grade("Avoid", "Expected", "Moderate", "Possible")  # the action and severity of WASPADA
_DROPPED = Grade("Avoid", "Expected", "Unknown", "Possible")


@dataclass(frozen=True)
class Writer:
    """Chooses the grades, words and areas of one bulletin in one language."""

    bulletin: Bulletin
    language: Language
    areas: Areas
    agency: str
    withdrawn: Bulletin | None  # what a retraction takes back
    predicted: dict[str, list[Pair]] = field(default_factory=dict)  # by level; the languages share it
    phrases: Phrases = BUILT_IN

    def infos(self) -> list[Info]:
        return [self._finished(info) for info in self._drafts()]

    def _drafts(self) -> Iterator[Info]:
        bulletin = self.bulletin
        if bulletin.kind == "retraction":
            yield self._info(_WITHDRAWN, self.areas.of(self.withdrawn or bulletin, self.language))
        elif bulletin.product == "tsp":
            yield self._regional()
        elif bulletin.kind == "info":
            yield self._earthquake()
        elif bulletin.is_closing:
            yield from self._ending()
        elif bulletin.zones:
            yield from self._levels()
        else:
            yield self._non_tectonic()
        if bulletin.dropped:
            yield self._dropped()

    def _earthquake(self) -> Info:
        bulletin, language, quake = self.bulletin, self.language, self.bulletin.earthquake
        assert quake, "information is about an earthquake"
        values = {
            "magnitude": quake.printed_magnitude,
            "time": clock(quake.time, language, "%d-%b-%y %H:%M:%S %Z"),
            "place": bulletin.places[language][0],
            "agency": self.agency,
        }
        description = self._say("cap.earthquake_description", **values)
        headline = self._say("cap.earthquake_headline", **values)
        grade, instruction = _INFORMATION, self._say("cap.aftershocks")
        if bulletin.verdict == "no_tsunami":
            verdict = self._say("cap.no_tsunami_from_this" if bulletin.danger_elsewhere else "cap.no_tsunami")
            description += f", {verdict}"
            # After another danger's words the headline could be cut before "from this earthquake".
            if bulletin.was_evaluated and not bulletin.danger_elsewhere:
                headline = self._say("cap.verdict_headline", verdict=verdict, **values)
        elif bulletin.verdict == "evaluating":
            verdict = self._say("verdict.evaluating")
            headline = self._say("cap.verdict_headline", verdict=verdict, **values)
            description += f", {verdict}"
            grade, instruction = _UNDECIDED, self._say("cap.await_verdict", agency=self.agency)
            if bulletin.coast_advice:
                advice = self._say("advice.felt_shaking")
                description = f"{as_sentence(description)} {advice}"
                grade, instruction = _UNDECIDED_NEAR_COAST, f"{as_sentence(advice)} {instruction}"
        if bulletin.reviewed:
            description += f" {self._say('cap.reviewed')}"
        return replace(self._info(grade, instruction=instruction), headline=headline, description=description)

    def _levels(self) -> Iterator[Info]:
        bulletin, language = self.bulletin, self.language
        for level in bulletin.levels:
            if not (zones := [zone for zone in bulletin.zones if zone.level == level.name_id]):
                continue
            provinces = ", ".join(dict.fromkeys(zone.province for zone in zones))
            headline = self._say(
                "cap.level_headline",
                title=self._say("title.tsunami_warning"),
                label=bulletin.label,
                level=level.name(language),
                provinces=provinces,
            )
            if bulletin.kind == "pd2" or bulletin.revises_warning:
                headline = self._say("cap.updated_headline", headline=headline)
            if level == PASSED:
                info = self._info(_NOT_YET_CLEAR, self.areas.along(zones), instruction=self._say("cap.threat_passed"))
            else:
                evacuate = level.severity in ("Extreme", "Severe")
                grade = Grade("Evacuate" if evacuate else "Avoid", "Immediate", level.severity, self._certainty)
                advice = level.advice(language) or level_advice(level, language, self.phrases)
                info = self._info(grade, self.areas.along(zones), instruction=advice)
                if level.name_id not in self.predicted:
                    self.predicted[level.name_id] = list(parameters.predicted(zones))
                info = replace(info, parameters=[*info.parameters, *self.predicted[level.name_id]])
            named = Pair("TsunamiLevel", level.name(language))
            yield replace(info, headline=headline, parameters=[named, *info.parameters])

    def _dropped(self) -> Info:
        """Address the zones that an update drops: a reader that goes by area would otherwise keep their old level."""
        bulletin, title = self.bulletin, self._say("title.tsunami_warning")
        zones, advice = ", ".join(zone.name for zone in bulletin.dropped), self._say("caution.not_an_all_clear")
        return replace(
            self._info(_DROPPED, self.areas.along(bulletin.dropped), instruction=advice),
            headline=self._say("cap.dropped_headline", title=title, label=bulletin.label, zones=zones),
            description=f"{self._say('caution.dropped_zones')}: {zones}. {advice}",
        )

    def _non_tectonic(self) -> Info:
        """Write InaTNT's warning. Its title speaks only of high waves, so "tsunami" and what to do come first."""
        beware = as_sentence(self._say("advice.non_tectonic"))
        mark = f"{TEST_MARK[self.language]} " * self.bulletin.test
        grade = Grade("Evacuate", "Immediate", "Severe", self._certainty)
        info = self._info(grade, instruction=f"{beware} {self._say('advice.non_tectonic_for_governments')}")
        description = " ".join(filter(None, [info.description, self.bulletin.description]))
        return replace(info, headline=f"{beware} {info.headline.removeprefix(mark)}", description=description)

    def _ending(self) -> Iterator[Info]:
        """Yield the all-clear, except for a coast that another event may threaten: a machine would silence its sirens.

        That is a province under another warning, or any coast while an earthquake has no forecast yet.
        """
        bulletin, advice = self.bulletin, self._say("cap.follow_other_warning")
        coasts = (*bulletin.zones, *bulletin.areas)
        elsewhere = WarnedCoast(warned_provinces(bulletin))
        warned = {each for each in {coast.province for coast in coasts} if is_under_other_warning(bulletin, each)}
        clear, still_warned, borders = list[Area](), list[Area](), list[Area]()
        for coast, area in zip(coasts, self.areas.along(coasts), strict=True):
            is_warned = coast.province in warned or (area.place and elsewhere.districts & {*area.place.districts})
            (still_warned if is_warned else clear).append(area)
        if not bulletin.other_evaluations:
            clear, borders = divided(clear, elsewhere)
        yield from (self._info(_NOT_YET_CLEAR, each, instruction=advice) for each in (borders, still_warned) if each)
        if coasts and not clear:
            return
        if bulletin.other_evaluations:
            yield self._info(_NOT_YET_CLEAR, clear, instruction=self._say("cap.await_other_verdict"))
        else:
            yield self._info(_ALL_CLEAR, clear)

    def _regional(self) -> Info:
        bulletin, language = self.bulletin, self.language
        grade = _REGIONAL[bulletin.kind]
        if bulletin.kind == "earthquake" and bulletin.verdict == "may_be_capable":
            grade = _UNDECIDED
        elif bulletin.kind == "no_threat" and bulletin.danger_elsewhere:
            grade = _NOT_YET_CLEAR  # its area is the whole ocean
        info = self._info(grade, instruction=self._say("cap.ask_national_centre"))
        return replace(info, description=bulletin.texts.get(f"public_{language}") or bulletin.long(language))

    def _info(self, grade: Grade, areas: Sequence[Area] = (), *, instruction: str = "") -> Info:
        """Build an `info` in the bulletin's own words.

        The short PD-3 lists only gauges, so the provinces go before it.
        """
        bulletin, language = self.bulletin, self.language
        return Info(
            language=language,
            event=self._say("cap.event_earthquake" if is_about_earthquake(bulletin) else "cap.event_tsunami"),
            grade=grade,
            headline=bulletin.subjects[language],
            description="\n".join(filter(None, [bulletin.preface.get(language), bulletin.short(language)])),
            instruction=instruction,
            parameters=[*parameters.of_source(bulletin, language, self.phrases), *parameters.observed(bulletin.gauges)],
            areas=areas or self.areas.of(bulletin, language),
        )

    def _finished(self, info: Info) -> Info:
        """Put the mark of a test, and then the other dangers, first, where no shortening can lose them."""
        mark = f"{TEST_MARK[self.language]} " if self.bulletin.test else ""
        headline, description = info.headline.removeprefix(mark), info.description.removeprefix(mark)
        headline, description = cautioned(self.bulletin, self.language, headline, description, self.phrases)
        return replace(
            info,
            headline=shortened(mark + headline, HEADLINE_LENGTH),
            description=mark + description.strip(),
            instruction=info.instruction and mark + info.instruction,
            parameters=[*info.parameters, *self.areas.notes(info.areas, self.language)],
        )

    def _say(self, key: str, /, **values: object) -> str:
        return self.phrases.say(key, self.language, **values)

    @property
    def _certainty(self) -> Literal["Observed", "Likely"]:
        return "Observed" if self.bulletin.gauges else "Likely"


def is_about_earthquake(bulletin: Bulletin) -> bool:
    """Return whether the message is about an earthquake rather than a tsunami."""
    kinds = {earlier.kind for earlier in bulletin.previous} if bulletin.kind == "retraction" else {bulletin.kind}
    return bulletin.earthquake is not None and kinds <= {"info", "earthquake"}
