"""Reads the cells of a row, in English or Indonesian, as an interest."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

from kentongan_domain.errors import Refusal
from kentongan_geography.provinces import Provinces
from kentongan_runtime.delivery.subscribers.interest import EXCHANGE, Interest

T = TypeVar("T")

FILTERS = ("language", "products", "provinces", "min_magnitude", "tests")


def _words(**meanings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in (meaning, *words.split())}


_LANGUAGES = _words(
    id="ind indonesia indonesian bahasaindonesia idid", en="eng english inggris bahasainggris enus engb"
)
_YES_OR_NO = _words(no="n tidak tdk false 0 salah", yes="y ya iya true 1 benar")
_TESTS = _YES_OR_NO | _words(only="hanya saja hanyates tessaja hanyauji testonly testsonly")
_PRODUCTS = _words(ntwc="", aeic="", tsp="", tnt="inatnt", duty="piket jaga") | {"tspexchange": EXCHANGE}
_CHANNELS = _words(email="surel mail", fax="faks faksimile")
_EVERYWHERE = re.compile(
    r"\*|nasional|national|(se-?)?indonesia"
    r"|(all|semua|seluruh)( provinces| pro[vp]insi| wilayah| daerah)?(( di)? indonesia)?",
    re.IGNORECASE,
)


def channel(cell: str, known: Mapping[str, object]) -> str:
    return _one_of(cell, {name: name for name in known} | _CHANNELS)


def interest(cells: tuple[str, ...], provinces: Provinces) -> Interest:
    """Return what a row asks for. `cells` are those of `FILTERS`. An empty one keeps its default."""
    readers: tuple[Callable[[str], Any], ...] = (
        lambda cell: _one_of(cell, _LANGUAGES),
        _products,
        lambda cell: frozenset() if is_everywhere(cell) else provinces.parse(cell),
        _magnitude,
        lambda cell: _one_of(cell, _TESTS),
    )
    given = zip(FILTERS, readers, cells, strict=True)
    return Interest(**{name: in_column(name, read, cell) for name, read, cell in given if cell not in ("", "-")})


def is_everywhere(cell: str) -> bool:
    return bool(_EVERYWHERE.fullmatch(cell))


def yes_or_no(cell: str) -> bool:
    return _one_of(cell, _YES_OR_NO | {"x": "yes"}) == "yes"


def in_column(column: str, read: Callable[[str], T], cell: str) -> T:
    try:
        if not cell:
            raise Refusal("is required")
        return read(cell)
    except Refusal as refusal:
        raise Refusal(f"{column}: {refusal}") from None


def _one_of(cell: str, words: Mapping[str, str]) -> str:
    if meaning := words.get(re.sub(r"[\W_]", "", cell.lower())):
        return meaning
    raise Refusal(f"{cell[:60]!r} is not one of {', '.join(dict.fromkeys(words.values()))}")


def _products(cell: str) -> frozenset[str]:
    words = re.findall(r"[^\s,;/|+&]+", re.sub(r"\b(tsp) (exchange)\b", r"\1-\2", cell, flags=re.IGNORECASE))
    named = [word for word in words if word.lower() not in ("dan", "and")]
    return frozenset(_one_of(word, _PRODUCTS) for word in named or [cell])


def _magnitude(cell: str) -> Decimal:
    if not (
        figure := re.fullmatch(
            r"M? ?(?:>=|\u2265)? ?M? ?(\d([.,]\d*)?)(?:E\+?0+)?(?: ?SR)?", cell, re.ASCII | re.IGNORECASE
        )
    ):
        raise Refusal(f"{cell[:60]!r} is not a magnitude such as 6.5")
    return round(Decimal(figure[1].replace(",", ".")), 6)
