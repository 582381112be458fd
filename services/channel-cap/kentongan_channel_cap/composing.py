"""Composes a bulletin's CAP message as the next of its chain. No I/O, and nothing depends on the time of day."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from kentongan_channel_cap.alert import Alert, Pair, Resource
from kentongan_channel_cap.areas import Areas
from kentongan_channel_cap.fitting import MOST_BYTES, fitted
from kentongan_channel_cap.infos import Writer, is_about_earthquake
from kentongan_channel_cap.parameters import PROFILE
from kentongan_channel_cap.settings import Settings
from kentongan_channel_cap.urls import Urls, forecast_file
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin, Evaluation, Reference, WarningInForce
from kentongan_domain.values import Language
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

_FORECAST_MAPS = {"travel_time": "cap.map_travel_time", "wave_height": "cap.map_wave_height"}


@dataclass(frozen=True)
class History:
    """What has been published about a bulletin's event."""

    expiries: Mapping[str, datetime] = field(default_factory=dict)  # of its predecessors, by identifier
    withdrawn: Bulletin | None = None  # the last one before a retraction
    warnings: tuple[WarningInForce, ...] = ()  # its national warnings in force
    evaluations: tuple[Evaluation, ...] = ()  # the earthquakes that await their national verdict, its own included
    merged: tuple[Reference, ...] = ()  # the messages of the events that were merged into it


@dataclass(frozen=True)
class Composer:
    """Turns a bulletin and its event's history into a message that fits 1 MB."""

    settings: Settings
    agency: Agency
    site_url: str

    def compose(
        self,
        bulletin: Bulletin,
        history: History,
        signature_bytes: int = 0,
        phrases: Phrases = BUILT_IN,
        *,
        shaped: bool = True,
    ) -> Alert:
        """Return the message. Unless it is `shaped`, it has no outline of the site's and no coastal strip."""
        return fitted(self._draft(bulletin, history, phrases, shaped), MOST_BYTES - signature_bytes)

    def _draft(self, bulletin: Bulletin, history: History, phrases: Phrases, shaped: bool) -> Alert:
        bulletin, agency = _beside_national_dangers(bulletin.for_public(), history), self.agency
        first = self.settings.language
        languages = dict.fromkeys(bulletin.language_for(each) for each in (first, "id", "en"))
        areas = Areas(self.settings, agency.system, phrases, history.withdrawn or bulletin, shaped)
        predicted: dict[str, list[Pair]] = {}
        writers = [
            Writer(bulletin, each, areas, agency.short_name, history.withdrawn, predicted, phrases)
            for each in languages
        ]
        infos = [info for writer in writers for info in writer.infos()]
        replaced = self._replaced(bulletin, history)
        return Alert(
            identifier=bulletin.id,
            sender=agency.email,
            sender_name=agency.short_name,
            sent=bulletin.issued_at,
            expires=self._expires(bulletin, history),
            status="Test" if bulletin.test else "Actual",
            kind="Cancel" if bulletin.kind == "retraction" else "Update" if replaced else "Alert",
            code="profile:BMKG-Versi:1" if is_about_earthquake(bulletin) else f"profile:{PROFILE}",
            note=bulletin.reason,
            references={earlier.id: earlier.issued_at for earlier in replaced},
            web=f"{self.site_url}/",
            contact=f"{agency.email}, {agency.telephone}",
            infos=infos,
            resources={language: list(self._maps(bulletin, language, phrases)) for language in languages},
            omitted=areas.omitted,
        )

    def _replaced(self, bulletin: Bulletin, history: History) -> list[Reference]:
        """Return the messages to refer to: all that are unexpired, or else the last one.

        A reader who missed one then still drops the rest.
        """

        def may_be_held(earlier: Reference) -> bool:
            expires = history.expiries.get(earlier.id)
            return expires is None or expires >= bulletin.issued_at.replace(microsecond=0)

        chains = (history.merged, bulletin.previous)
        return [each for chain in chains for each in list(filter(may_be_held, chain)) or chain[-1:]]

    def _expires(self, bulletin: Bulletin, history: History) -> datetime:
        """Return when the message expires.

        That is never before one that it replaces, which would then be the last word.
        """
        arrivals = [zone.arrival for zone in bulletin.zones] if bulletin.is_warning else []
        own = max([bulletin.issued_at, *arrivals]) + self.settings.valid_hours.of(bulletin)
        return max([own.replace(microsecond=0), *history.expiries.values()])

    def _maps(self, bulletin: Bulletin, language: Language, phrases: Phrases) -> Iterator[Resource]:
        urls = Urls(self.site_url, bulletin.test)
        title = phrases.say("cap.map_epicentre" if is_about_earthquake(bulletin) else "cap.map_card", language)
        yield Resource(title, "image/png", urls.map(bulletin.id, f"{language}.png"))
        for forecast in bulletin.maps:
            name = forecast_file(forecast, bulletin.test)
            media_type = f"image/{name.rpartition('.')[2]}"
            title = phrases.say(_FORECAST_MAPS[forecast.kind], language)
            yield Resource(title, media_type, urls.map(bulletin.id, name))


def _beside_national_dangers(bulletin: Bulletin, history: History) -> Bulletin:
    """Add the national warnings and evaluations to a regional bulletin's other dangers.

    All products share this feed, where "no threat to the Indian Ocean" must not read as Indonesia's all-clear.
    """
    if bulletin.product in ("ntwc", "tnt") or bulletin.is_warning or bulletin.kind == "retraction":
        return bulletin
    # An evaluation is told only to what could pass for its verdict.
    reassures = bulletin.kind in ("no_threat", "final") or bulletin.verdict == "not_capable"
    return bulletin.but(
        other_warnings=(*bulletin.other_warnings, *history.warnings),
        other_evaluations=(*bulletin.other_evaluations, *(history.evaluations if reassures else ())),
    )
