"""Turns a bulletin's content into its notice: the label, what it revises, and what it must say of other events."""

from datetime import datetime

from kentongan_domain.bulletins import Content, Evaluation, Kind, Notice, WarningInForce
from kentongan_domain.values import Product
from kentongan_router.case import Case
from kentongan_router.gauges import height

_LABELS: dict[Kind, str] = {
    "info": "Info",
    "pd1": "PD-1",
    "pd2": "PD-2",
    "pd4": "PD-4",
    "qualitative": "Tipe 3.1",
    "sea_level": "Tipe 3.2",
    "end": "Tipe 4",
    "retraction": "Retraction",
}


def notice_of(
    case: Case, product: Product, content: Content, number: int | None, received_at: datetime, reported_by: str
) -> Notice:
    """Return the product's next bulletin under `number`, or without one its next draft. It has no serial yet."""
    event, track = case.event, case.event.tracks[product]
    before = track.said and track.said.earthquake
    label = f"PD-3.{track.updates + 1}" if content.kind == "pd3" else _LABELS.get(content.kind)
    return Notice(
        **dict(content),
        id=f"{event.stem}-{product}-{'test' * event.test}{number or f'draft{track.drafts_made + 1}'}",
        event_id=event.id,
        product=product,
        label=label or f"Bulletin {number or '(draft)'}",
        number=number,
        status="issued" if number else "held",
        test=event.test,
        issued_at=case.now,
        received_at=received_at,
        reported_by=reported_by,
        revised=content.earthquake.differences(before) if content.earthquake and before else (),
        previous=tuple(track.previous),
        other_warnings=() if content.is_warning else _other_warnings(case, product),
        other_evaluations=() if content.is_warning else _other_evaluations(case, product),
        corrected_gauges=_corrected_gauges(case, track.warning, content),
        merged_events=event.merged,
    )


def _other_warnings(case: Case, product: Product) -> tuple[WarningInForce, ...]:
    """Return Indonesia's other warnings in force, and for TSP the region's threats too."""
    event = case.event
    others = [each for each in case.surroundings.warnings if each.event_id not in (event.id, *event.merged)]
    # An earthquake's "no tsunami" must not read as the end of the warning for the landslide that it caused. Nor must
    # TSP's "no threat from this earthquake", which it says during another's danger, deny its own national warning.
    says_this_earthquake = product == "tsp" and bool(others or _other_evaluations(case, product))
    if (product in ("ntwc", "tnt") or says_this_earthquake) and not event.retraction:
        others += (each for each in event.warnings if each.product != product)
    return tuple(each for each in others if product == "tsp" or each.product != "tsp")


def _other_evaluations(case: Case, product: Product) -> tuple[Evaluation, ...]:
    event, verdict_of = case.event, "tsp" if product == "tsp" else "ntwc"
    others = [each for each in case.surroundings.evaluations if each.event_id not in (event.id, *event.members)]
    if product == "tnt" and not event.retraction:
        others += event.evaluations
    recent = (each for each in others if case.now - each.earthquake.time < case.policy.evaluation)
    return tuple(
        sorted((each for each in recent if each.product == verdict_of), key=lambda each: -each.earthquake.magnitude)
    )


def _corrected_gauges(case: Case, warning: Notice | None, content: Content) -> tuple[str, ...]:
    """Return the stations whose reading in the warning in force has since been corrected or struck."""
    if not (warning and content.is_warning):
        return ()
    printed = ((each, case.event.gauges.find(each.station, each.time)) for each in warning.gauges)
    return tuple(each.station for each, now in printed if now and (now.struck or height(now.reading) != height(each)))
