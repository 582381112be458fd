"""Detects the other ways than `test` in which a sender says that an earthquake or a tsunami is not real.

Such a report is refused. Were it taken for a test, a mark that we misjudged would hide a real warning in silence.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from kentongan_domain.errors import Refusal, field_path
from kentongan_domain.reports import Anomaly, Forecast
from kentongan_domain.spelling import LONGEST_NAME, NearMisses, words

_DRILL = frozenset({"drill", "exercise", "latihan", "pelatihan", "gladi", "geladi", "rehearsal", "ujicoba"})
# These have honest uses too, as in `test_statistic` and `simulation_id`, so they count only by themselves.
_DRILL_IF_ALONE = frozenset(
    {"test", "testing", "tes", "uji", "pengujian", "percobaan", "simulasi", "simulation", "simulated"}
    | {"scenario", "skenario", "training", "practice", "dummy", "fake", "mock", "demo", "dryrun", "synthetic"}
)
_MISSPELT = NearMisses(("drill", "exercise", "excercise", "exersice", "latihan", "simulasi", "simulation"))
_OTHER_WORDS = frozenset({"grill", "april", "trill", "frill", "drily", "stimulation", "stimulasi"})
_FILLERS = frozenset(
    {"this", "is", "a", "an", "for", "as", "only", "just", "mode", "flag", "run", "type", "status", "data", "system"}
    | {"event", "earthquake", "tsunami", "message", "report", "alert", "communication", "communications"}
    | {"ini", "adalah", "hanya", "untuk", "coba", "gempa", "pesan", "komunikasi", "sistem"}
)
_DENIALS = frozenset({"not", "no", "non", "bukan", "tidak"})
_REAL = frozenset({"live", "real", "actual", "production", "nyata"})
# A real earthquake may name the tsunami model that was run for it.
_MODELS = frozenset({"scenario", "skenario", "synthetic"})
_MODEL_RUNS = _MODELS | {"simulasi", "simulation", "simulated"}

_KINDS = frozenset(
    {"status", "state", "mode", "type", "kind", "class", "category", "purpose", "certainty", "environment", "env"}
    | {"tag", "tags", "label", "labels", "flag", "flags", "jenis", "tipe", "kategori", "eventtype", "msgtype"}
)
# Unlike `model_type`, these are about the report itself.
_OF_THE_REPORT = frozenset({"evaluation", "origin", "msg", "operation", "operating", "operational"})
_PROSE = frozenset(
    {"note", "notes", "comment", "comments", "description", "remark", "remarks", "text", "title", "headline"}
    | {"message", "keterangan", "catatan", "pesan"}
)
_YES = frozenset({"true", "yes", "y", "1", "on", "ya", "benar"})
_NO = frozenset({"", "false", "f", "no", "n", "0", "0.0", "off", "none", "null", "-", "tidak", "bukan"})
_SWITCHES = ("enabled", "active", "value")
_CLAUSES = re.compile(r"[.,:;!*()\[\]\n\u2013\u2014]|\s-+\s")
# Not "during the exercise", nor "simulasi TOAST": a real earthquake's note may say those.
_TITLE = re.compile(
    r"(latihan|ge?ladi|exercise|simulasi (gempa|tsunami)(?! (sedang|masih|belum|sudah|menunjukkan)))\b"
    r"|(?!(no|not|during|after|before|the)\b)(io wave|\w+)( \d+)? (exercise|drill)$"
    r"|for (exercise|drill|test|testing|training) purposes"
)
# As in "exercise caution" and "latihan dibatalkan".
_NOT_IN_A_TITLE = frozenset(
    {"caution", "care", "vigilance", "restraint", "judgement", "judgment", "discretion"}
    | {"suspended", "cancelled", "canceled", "stopped", "halted", "aborted", "postponed", "interrupted"}
    | {"dihentikan", "dibatalkan", "ditunda", "batal"}
)
# Of the event itself. A drill's note may well speak of "actual procedures" or "the real 2004 event".
_IS_REAL = re.compile(
    r"(this is |ini (adalah )?)?(an? )?"
    r"((real|actual)( event| earthquake| tsunami)?|(gempa |tsunami |kejadian )?(nyata|sebenarnya|sungguhan))"
    r"($| (at|in|observed|di|terjadi|teramati)\b)"
)
# Tes is a town in Bengkulu and Uji one in Japan, so either is a place where a comma sets it among others.
_TOWN = re.compile(r"(?<!hanya )(?<!ini )(?<!adalah )\b(tes|uji),|, ?(tes|uji)(?=\.|$)", re.IGNORECASE)
# No sea or coast has a name that begins so.
_BEFORE_A_REGION = re.compile(r"(test(?! (site|range|area))|uji coba|drill|s[ck]enario|simula(si|tion))\b")
_LONGEST_TEXT = 1000

_ONLY_JSON = "only JSON can mark a test, so send it as JSON with `test`: true beside `event_id`"
_IF_REAL = "If it is real, send it again without those words"

Path = tuple[str | int, ...]


def refuse_in_json(report: dict[str, Any]) -> None:
    """Refuse a report that has a mark at any depth."""
    for path in _marks(report, (), ""):
        raise _refusal(path)


def refuse_in_threat(report: Forecast | Anomaly) -> None:
    """Refuse a live forecast or anomaly whose own texts say that it is a drill.

    A real one may well name the simulation behind it, so a clause about a model does not count.
    """
    if report.test:
        return
    if isinstance(report, Forecast):
        if _is_drill_region(report.earthquake.region or "", unless=_MODEL_RUNS):
            raise _refusal(("earthquake", "region"))
    elif _is_drill_region(report.source.name, unless=_MODEL_RUNS):
        raise _refusal(("source", "name"))
    elif _announces_a_drill(report.description or "", unless=_MODEL_RUNS):
        raise _refusal(("description",))


def refusal(name: str) -> Refusal:
    """Return the refusal for a format that has no `test`."""
    return _refusal((name,), _ONLY_JSON)


def _refusal(path: Path, advice: str = "use `test`: true beside `event_id`") -> Refusal:
    return Refusal(f"{field_path(path)}: marks a drill, which would go out live; {advice}. {_IF_REAL}")


def is_mark(name: str, value: Any) -> bool:
    """Return whether a field with this name and value says that the event is not real."""
    match role(name):
        case "drill":
            return not _is_no(value)
        case "drill if yes":
            return _plain(value) in _YES
        case "real":
            return value is not None and _plain(value) in _NO - {""}
        case "kind":
            return isinstance(value, str) and _is_drill_kind(value[:_LONGEST_TEXT])
        case "prose":
            return isinstance(value, str) and _announces_a_drill(value[:_LONGEST_TEXT])
        case "region":
            return isinstance(value, str) and _is_drill_region(value[:_LONGEST_TEXT])
    return False


def role(name: str) -> str | None:
    """Return how a field of this name could mark a drill, or None if it cannot."""
    return _role(name) if len(name) <= LONGEST_NAME else None


@lru_cache(maxsize=1000)
def _role(name: str) -> str | None:
    said = words(name)
    if not said or _DENIALS.intersection(said):
        return None
    whole = "".join(said)
    if _MODELS.intersection(said) and _says_only_drill(said):
        return "drill if yes"
    if _says_only_drill(said) or _says_only_drill([whole.removeprefix("is").removesuffix("mode")]):
        return "drill"
    if _DRILL.intersection(said):
        return "drill" if said[-1] in ("id", "name", "code") or said[0] in ("nama", "kode") else "drill if yes"
    if whole.removeprefix("is") in _REAL:
        return "real"
    if _KINDS.intersection(said) and _KINDS.union(_FILLERS, _OF_THE_REPORT).issuperset(said):
        return "kind"
    return "region" if said[-1] == "region" else "prose" if said[-1] in _PROSE else None


def _marks(value: Any, path: Path, name: str) -> Iterator[Path]:
    if isinstance(value, dict):
        for key, inner in value.items():
            if is_mark(key, inner):
                yield (*path, key)
            if isinstance(inner, dict | list):
                yield from _marks(inner, (*path, key), key)
            elif key in ("name", "value", "code") and role(name) == "kind" and is_mark(name, inner):
                yield (*path, key)
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            if isinstance(inner, dict | list):
                yield from _marks(inner, (*path, index), name)
            elif isinstance(inner, str) and is_mark(name, inner):
                yield (*path, index)


def _says_only_drill(said: list[str]) -> bool:
    rest = [word for word in said if word not in _FILLERS and not word.isdigit()]
    return bool(rest) and all(_is_drill_word(word) for word in rest)


@lru_cache(maxsize=1000)
def _is_drill_word(word: str) -> bool:
    return word in _DRILL or word in _DRILL_IF_ALONE or (word not in _OTHER_WORDS and bool(_MISSPELT.meant(word)))


def _is_drill_kind(text: str) -> bool:
    said = words(text)
    names_one = not _DRILL.isdisjoint(said) and _DENIALS.isdisjoint(said)
    return names_one or _says_only_drill(said) or _announces_a_drill(text)


def _is_drill_region(text: str, unless: frozenset[str] = frozenset()) -> bool:
    said = words(text)
    begins_so = unless.isdisjoint(said[:1]) and _BEFORE_A_REGION.match(" ".join(said))
    return bool(begins_so) or _announces_a_drill(text, unless)


def _announces_a_drill(text: str, unless: frozenset[str] = frozenset()) -> bool:
    """Return whether a text says that this is a drill.

    A whole clause must say so, or be a drill's title: `LATIHAN Selat Sunda` is, and `Nevada Test Site` is not. A clause
    with one of the words of `unless` does not count.
    """
    clauses = [words(clause) for clause in _CLAUSES.split(_TOWN.sub(" place, ", text))]
    return any(_says_drill(said) for said in clauses if unless.isdisjoint(said)) and not any(map(_says_real, clauses))


def _says_drill(said: list[str]) -> bool:
    is_title = _TITLE.match(" ".join(said)) and _NOT_IN_A_TITLE.isdisjoint(said)
    return bool(is_title) or (_says_only_drill(said) and _MODELS.isdisjoint(said))


def _says_real(said: list[str]) -> bool:
    """Return whether a clause says that this is no drill.

    An earthquake can come during a drill, and its note is then `Latihan dihentikan. Ini bukan latihan.`
    """
    rest = [word for word in said if word not in _FILLERS]
    if rest and rest[0] in _DENIALS:
        return _says_only_drill(rest[1:])
    return bool(_IS_REAL.match(" ".join(said)))


def _is_no(value: Any) -> bool:
    if isinstance(value, dict):
        return not value or any(_is_no(value[switch]) for switch in _SWITCHES if switch in value)
    return value == [] or _plain(value) in _NO


def _plain(value: Any) -> str | None:
    return None if isinstance(value, dict | list) else str(value).strip().lower()
