"""Works out the minutes from the origin to each bulletin, its target, and our own share of the delay."""

from datetime import datetime

from kentongan_audit_log.deliveries import WAITING, summed
from kentongan_audit_log.settings import Targets
from kentongan_domain.bulletins import Kind, Notice
from kentongan_domain.history import RecordedBulletin
from kentongan_domain.timeliness import OwnShare, Stage, Timing

_KINDS: dict[Stage, tuple[Kind, ...]] = {
    "earthquake": ("info", "earthquake"),
    "threat": ("pd1", "pd2", "no_threat", "potential_threat", "qualitative"),
    "observations": ("pd3", "confirmed_threat", "sea_level"),
    "final": ("pd4", "final", "end"),
    "retraction": ("retraction",),
}
_STAGES = {kind: stage for stage, kinds in _KINDS.items() for kind in kinds}


def target_of(notice: Notice) -> str | None:
    """Return the name of the bulletin's target, or None. An update has none, and nor has what follows a retraction."""
    if len(notice.previous) + 1 != notice.number or notice.is_closing:
        return None
    earlier = {each.kind for each in notice.previous}
    if notice.product == "ntwc" and (not earlier or (notice.kind == "pd1" and "pd1" not in earlier)):
        return "national"
    if notice.product == "tsp" and notice.kind == "earthquake":
        return None if earlier else "tsp_earthquake"
    return "tsp_forecast" if notice.product == "tsp" and earlier <= {"earthquake"} else None


def timing(bulletin: RecordedBulletin, targets: Targets) -> Timing:
    def own(time: datetime | None) -> float | None:
        return round((time - bulletin.received_at).total_seconds(), 3) if time else None

    sent, name = summed(bulletin.deliveries.values()), target_of(bulletin)
    minutes, target = bulletin.minutes_after_origin(bulletin.issued_at), getattr(targets, name) if name else None
    return Timing(
        bulletin_id=bulletin.id,
        product=bulletin.product,
        label=bulletin.label,
        stage=_STAGES[bulletin.kind],
        magnitude=float(bulletin.earthquake.printed_magnitude) if bulletin.earthquake else None,
        origin_time=bulletin.epicentre.time,
        received_at=bulletin.received_at,
        issued_at=bulletin.issued_at,
        first_sent_at=sent.first_sent_at,
        last_sent_at=sent.last_sent_at,
        waiting=sent.count(*WAITING),
        received_minutes=round(bulletin.minutes_after_origin(bulletin.received_at), 2),
        minutes=round(minutes, 2),
        target_minutes=target,
        met=minutes <= target if target else None,
        own_seconds=OwnShare(
            issued=own(bulletin.issued_at) or 0, first_sent=own(sent.first_sent_at), last_sent=own(sent.last_sent_at)
        ),
    )
