"""datagempa.json, which WRS clients poll. It only looks like CAP, and its odd spaces and capitals are BMKG's."""

from typing import Any

from kentongan_channel_web.advice import NO_ALL_CLEAR, for_the_coast, updates_warning
from kentongan_channel_web.current import ShownBulletin
from kentongan_channel_web.figures import Figures, stamp_of, wib
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.printing import rounded
from kentongan_domain.zones import Reading, WarnedZone

_WHEN = "%d-%b-%y %H:%M:%S WIB"


def datagempa(entry: ShownBulletin, agency: Agency, caution: str = "") -> dict[str, Any]:
    """`caution` tells of other events' dangers."""
    bulletin, stamp = entry.bulletin, stamp_of(entry)
    figures = Figures.of(bulletin)
    potential, subject, instruction = _verdict(bulletin, agency)
    headline, description = _wording(bulletin, figures, potential, agency)
    if caution and "PERHATIAN: " not in headline:  # a short text may say it already
        # First, where a client that shows one line cannot cut it off.
        headline, description = f"{caution}. {headline}", f"{caution}. {description}"
    description += _dropped(bulletin)
    info = {
        "event": "Gempabumi" if bulletin.earthquake else "Tsunami",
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
        "instruction": ". ".join(filter(None, [for_the_coast(bulletin, "id"), instruction])),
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


def _verdict(bulletin: Bulletin, agency: Agency) -> tuple[str, str, str]:
    """The potential, the subject and the instruction."""
    follow = f"Ikuti arahan peringatan dini TSUNAMI dari BPBD, BNPB dan {agency.short_name}"
    if bulletin.kind == "retraction":
        return "RALAT: informasi ini DICABUT", "Ralat", f"Ikuti informasi resmi dari {agency.short_name}"
    if bulletin.kind != "info":
        return "Potensi TSUNAMI untuk diteruskan pada masyarakat", f"Warning Tsunami {bulletin.label}", follow
    if bulletin.verdict == "no_tsunami":
        return "tidak berpotensi TSUNAMI", "Gempa M>5", "Hati-hati terhadap gempabumi susulan yang mungkin terjadi"
    return "Potensi TSUNAMI sedang dievaluasi", "Gempa M>5", follow


def _wording(bulletin: Bulletin, figures: Figures, potential: str, agency: Agency) -> tuple[str, str]:
    """The headline and the description. Where BMKG has no such bulletin, both are the short text."""
    size, place, when, depth = figures.magnitude, figures.place, wib(figures.time, _WHEN), figures.depth("Km")
    quake = f"Gempa Mag:{size}, {when}, Lok:{figures.latitude}, {figures.longitude} ({place}), Kedlmn:{depth}"
    cause, signed = f"kekuatan:{size}, lokasi: {place}, waktu:{when}", f"::{agency.short_name}"
    match "pd2" if updates_warning(bulletin) else bulletin.kind:
        case "info":
            happened = f"Telah terjadi gempabumi mag:{size}, lokasi:{place}, waktu:{when}, kedlmn:{depth}"
            if bulletin.verdict == "no_tsunami":
                settled = f", {potential}" if bulletin.was_evaluated else ""
                return f"Info {quake}{settled} {signed}", f"{happened}, gempa ini {potential}"
            undecided = ". ".join(filter(None, [potential, for_the_coast(bulletin, "id")]))
            return f"Info {quake}, {undecided} {signed}", f"{happened}, {undecided}"
        case "pd1" | "pd2":
            opening = f"{'Pemutakhiran ' * updates_warning(bulletin)}Peringatan Dini Tsunami"
            provinces = ", ".join(sorted(bulletin.provinces))
            return (
                f"{opening} untuk wilayah: {provinces}, {quake} {signed}",
                f"{opening}, telah terjadi gempabumi dengan {cause},  berpotensi Tsunami di wilayah: {provinces}",
            )
        case "pd3":
            opening = "Pemutakhiran Peringatan Dini, Tsunami akibat gempa"
            readings = (f"{g.station}({wib(g.time, '%H:%MWIB')}){rounded(g.height_m, 2)}m" for g in _gauges(bulletin))
            seen = f"telah terdeteksi di  {', '.join(readings)}"
            return f"{opening} Mag:{size} ({place}), {seen}{signed}", f"{opening} dengan {cause}, {seen}"
        case "pd4":
            opening = f"Peringatan Dini TSUNAMI yang disebabkan oleh gempa Mag:{size}"
            last = f"demikian informasi terakhir disampaikan oleh {agency.system_name_id},kecuali ada informasi baru"
            return (
                f"{opening}, {when}, dinyatakan telah berakhir{signed}",
                f"{opening}, lokasi: {place}, waktu:{when}, dinyatakan telah berakhir, {last}",
            )
    return bulletin.short("id"), bulletin.short("id").removesuffix(signed)


def _dropped(bulletin: Bulletin) -> str:
    """Return the sentences on the zones that an update drops. BMKG's format has no field for them."""
    names = ", ".join(f"{zone.name} ({zone.province})" for zone in bulletin.dropped)
    return names and f". Tidak lagi dalam prakiraan: {names}. {NO_ALL_CLEAR['id']}"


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
