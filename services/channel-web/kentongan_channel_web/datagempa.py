"""Builds datagempa.json, the feed that WRS clients poll. It only looks like CAP, and its odd capitals are BMKG's."""

from functools import partial
from typing import Any

from kentongan_channel_web.advice import for_the_coast, updates_warning
from kentongan_channel_web.current import ShownBulletin
from kentongan_channel_web.figures import Figures, stamp_of, wib
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.printing import rounded
from kentongan_domain.zones import Reading, WarnedZone
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

_WHEN = "%d-%b-%y %H:%M:%S WIB"


def datagempa(shown: ShownBulletin, agency: Agency, caution: str = "", phrases: Phrases = BUILT_IN) -> dict[str, Any]:
    """Return the document for one bulletin. `caution` tells of other events' dangers."""
    bulletin, stamp = shown.bulletin, stamp_of(shown)
    figures = Figures.of(bulletin)
    potential, subject, instruction = _verdict(bulletin, agency, phrases)
    headline, description = _wording(bulletin, figures, potential, agency, phrases)
    if caution and not _has_caution(headline, caution):
        # First, where a client that shows one line cannot cut it off.
        headline, description = f"{caution}. {headline}", f"{caution}. {description}"
    description += _dropped(bulletin, phrases)
    info = {
        "event": phrases.say("feed.event_earthquake" if bulletin.earthquake else "feed.event_tsunami", "id"),
        "date": wib(figures.time, "%d-%m-%y"),
        "time": wib(figures.time, "%H:%M:%S WIB"),
        "point": {"coordinates": f"{figures.east},{figures.north}"},
        "latitude": figures.latitude,
        "longitude": figures.longitude,
        "magnitude": figures.magnitude,
        "depth": figures.depth("Km"),
        "area": figures.place,
        "eventid": stamp,
        "potential": potential,
        "subject": subject,
        "headline": headline,
        "description": description,
        "instruction": ". ".join(filter(None, [for_the_coast(bulletin, "id", phrases), instruction])),
        "shakemap": f"{stamp}.mmi.jpg",
        **(_tsunami(bulletin, stamp) if bulletin.kind not in ("info", "retraction") else {}),
        "timesent": wib(bulletin.issued_at, "%d/%m/%Y %H:%M:%SWIB"),
    }
    return {
        "identifier": f"{agency.country.title()}-{agency.system}-{stamp}",
        "sender": agency.email,
        "sent": wib(bulletin.issued_at, "%Y-%m-%dT%H:%M:%SWIB"),
        "status": "Actual",
        "msgType": "Cancel" if bulletin.kind == "retraction" else "Alert",
        "scope": "Public",
        "code": "profile:BMKG-Versi:1",
        "info": info,
    }


def _has_caution(headline: str, caution: str) -> bool:
    """Return whether the headline has the caution's opening word, as a short text with a caution of its own does."""
    opening, colon, _ = caution.partition(": ")
    return opening + colon in headline


def _verdict(bulletin: Bulletin, agency: Agency, phrases: Phrases) -> tuple[str, str, str]:
    """Return the potential, the subject and the instruction."""
    say = partial(phrases.in_language("id"), agency=agency.short_name, label=bulletin.label)
    if bulletin.kind == "retraction":
        return say("feed.potential_retraction"), say("feed.subject_retraction"), say("feed.instruction_retraction")
    if bulletin.kind != "info":
        return say("feed.potential_warning"), say("feed.subject_warning"), say("feed.instruction_warning")
    if bulletin.verdict == "no_tsunami":
        return say("feed.potential_no_tsunami"), say("feed.subject_information"), say("feed.instruction_no_tsunami")
    return say("verdict.evaluating"), say("feed.subject_information"), say("feed.instruction_warning")


def _wording(bulletin: Bulletin, figures: Figures, potential: str, agency: Agency, phrases: Phrases) -> tuple[str, str]:
    """Return the headline and the description. Where BMKG has no such bulletin, both are the short text."""
    say = partial(
        phrases.in_language("id"),
        magnitude=figures.magnitude,
        time=wib(figures.time, _WHEN),
        latitude=figures.latitude,
        longitude=figures.longitude,
        place=figures.place,
        depth=figures.depth("Km"),
        agency=agency.short_name,
    )
    match "pd2" if updates_warning(bulletin) else bulletin.kind:
        case "info" if bulletin.verdict == "no_tsunami":
            headline = "feed.headline_with_verdict" if bulletin.was_evaluated else "feed.headline_information"
            return say(headline, verdict=potential), say("feed.description_no_tsunami", verdict=potential)
        case "info":
            say = partial(say, verdict=". ".join(filter(None, [potential, for_the_coast(bulletin, "id", phrases)])))
            return say("feed.headline_with_verdict"), say("feed.description_evaluating")
        case "pd1" | "pd2":
            say = partial(say, provinces=", ".join(sorted(bulletin.provinces)))
            if updates_warning(bulletin):
                return say("feed.headline_update"), say("feed.description_update")
            return say("feed.headline_warning"), say("feed.description_warning")
        case "pd3":
            readings = (f"{g.station}({wib(g.time, '%H:%MWIB')}){rounded(g.height_m, 2)}m" for g in _gauges(bulletin))
            say = partial(say, readings=", ".join(readings))
            return say("feed.headline_observed"), say("feed.description_observed")
        case "pd4":
            return say("feed.headline_ended"), say("feed.description_ended", system=agency.system_name_id)
    return bulletin.short("id"), bulletin.short("id").removesuffix(f"::{agency.short_name}")


def _dropped(bulletin: Bulletin, phrases: Phrases) -> str:
    """Return the sentences on the zones that an update drops. BMKG's format has no field for them."""
    say = phrases.in_language("id")
    names = ", ".join(f"{zone.name} ({zone.province})" for zone in bulletin.dropped)
    return names and f". {say('caution.dropped_zones')}: {names}. {say('caution.not_an_all_clear')}"


def _tsunami(bulletin: Bulletin, stamp: str) -> dict[str, Any]:
    fields: dict[str, Any] = {f"{name}map": f"{stamp}.{name}.png" for name in ("wz", "tt", "ssh")}
    for rank, level in enumerate((each for each in bulletin.levels if each.advice_id), 1):
        advice = level.advice_id.replace(f'"{level.name_id}"', f'"{level.name_id.title()}"')
        fields[f"instruction{rank}"] = advice.removesuffix(".")
    if bulletin.is_warning:
        fields["wzarea"] = [_zone(zone) for zone in bulletin.zones]
        if bulletin.kind != "pd1":
            fields["obsarea"] = [_gauge(gauge) for gauge in _gauges(bulletin)]
    return fields


def _gauges(bulletin: Bulletin) -> list[Reading]:
    return sorted(bulletin.gauges, key=lambda gauge: gauge.station)


def _zone(zone: WarnedZone) -> dict[str, str]:
    return {
        "province": zone.province,
        "district": zone.name,
        "level": zone.level,
        "date": wib(zone.arrival, "%d-%m-%Y"),
        "time": wib(zone.arrival, "%H:%M:%S WIB"),
    }


def _gauge(gauge: Reading) -> dict[str, str]:
    return {
        "location": gauge.station,
        "loclatitude": str(rounded(gauge.latitude, 2)),
        "loclongitude": str(rounded(gauge.longitude, 2)),
        "height": str(rounded(gauge.height_m, 2)),
        "time": wib(gauge.time, "%H:%M WIB"),
        "date": wib(gauge.time, "%d-%m-%Y"),
    }
