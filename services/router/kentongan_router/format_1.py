"""Reads an event that was stored in format 1. It is written in today's format when it next changes."""

from typing import Any

from kentongan_domain.zones import THREAT_M
from kentongan_router.member import BY_HAND

Json = dict[str, Any]

_CONSOLE = "console/"  # the source of what an officer entered there


def from_format_1(old: Json) -> Json:
    """Return the same event in format 2."""
    members = {id: _member(member) for id, member in old["members"].items()}
    national = old["tracks"]["ntwc"]
    said = national["last"] or {}
    is_doubted = said.get("verdict") == "evaluating" or national["wait_until"] or national["warned"]
    grounds = {"ntwc": _grounds(old, "ntwc", "national"), "tsp": _grounds(old, "tsp", "regional")}
    return old | {
        "members": members,
        "tracks": {product: _track(track) for product, track in old["tracks"].items()},
        "needed_forecast": bool(is_doubted or said.get("modelled")),
        "grounds": {product: each for product, each in grounds.items() if each},
        "gauges": _gauges(old),
    }


def _member(old: Json) -> Json:
    solution, created = old["solution"], old["created"]
    whole = solution and None not in (solution["magnitude"], solution["depth_km"])
    filed = {"earthquake": solution, "created": created} if whole else None
    is_origin = old["reviewed"] or not old["from_forecast"]
    return {
        "sources": [BY_HAND] if old["sources"] == [_CONSOLE] else old["sources"],
        "epicentre": solution and {name: solution[name] for name in ("time", "latitude", "longitude")},
        "created": None if old["from_forecast"] else created,
        "origin": filed | {"reviewed": old["reviewed"]} if filed and is_origin else None,
        "last_reviewed": solution if filed and old["reviewed"] else None,
        "basis": filed if old["from_forecast"] else None,
        "withdrawn": bool(old["withdrawn"]),
        "national": _assessment(old["national"]),
        "regional": _assessment(old["regional"]),
    }


def _assessment(old: Json) -> Json:
    return old | {"basis": old["basis"] and {"earthquake": old["basis"], "created": old["created"]}}


def _track(old: Json) -> Json:
    last, draft = old["last"] or {}, old["draft"]
    return old | {
        "evaluated": last.get("verdict") == "evaluating",
        "areas_warned": last.get("areas", []) if last.get("kind") != "end" else [],
        "started_at": old["wait_until"] or (draft and draft["held_since"]),
        "urgent_readings": old["new_readings"],
        "zones_for": last.get("earthquake"),
    }


def _grounds(old: Json, product: str, name: str) -> Json | None:
    """Return a forecast's "no threat" that was acted on. Whether it still holds is reviewed at the next decision."""
    track = old["tracks"][product]
    if not (track["threat_dropped"] or (track["last"] and track["last"]["modelled"])):
        return None
    lists = (member[name] for member in old["members"].values())
    basis = next((each["basis"] for each in lists if each["basis"] and not each["zones"]), None)
    return basis and {"kind": "forecast", "earthquake": basis}


def _gauges(old: Json) -> Json:
    """Convert the gauges. Format 1 kept each station's highest reading, and of the last wave only its time."""
    readings, last_wave = old["gauges"], old["last_significant_wave"]
    stations = {
        name: [{"reading": each, "created": each["time"], "filed_at": each["time"]}] for name, each in readings.items()
    }
    is_listed = any(each["time"] == last_wave and each["height_m"] >= THREAT_M for each in readings.values())
    return {"stations": stations, "unlisted_wave": None if is_listed else last_wave}
