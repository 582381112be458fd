"""Indonesia's provinces, by BMKG's abbreviation and by the names that people write."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from kentongan_domain.errors import Refusal

# The Kemendagri code, BMKG's abbreviation, the name, and other spellings.
_NAMES = """
11, ACEH, Aceh, NAD, Nanggroe Aceh Darussalam, Nangroe Aceh Darussalam, DI Aceh
12, SUMUT, Sumatera Utara, Sumatra Utara, North Sumatra
13, SUMBAR, Sumatera Barat, Sumatra Barat, West Sumatra
14, RIAU, Riau
21, KEPRI, Kepulauan Riau, Kep Riau, Riau Islands
15, JAMBI, Jambi
17, BENGKULU, Bengkulu
16, SUMSEL, Sumatera Selatan, Sumatra Selatan, South Sumatra
19, BABEL, Bangka Belitung, Kepulauan Bangka Belitung, Kep Bangka Belitung
18, LAMPUNG, Lampung
36, BANTEN, Banten
31, DKI, DKI Jakarta, Jakarta, DK Jakarta, DKJ, Daerah Khusus Jakarta, Daerah Khusus Ibukota Jakarta
32, JABAR, Jawa Barat, West Java
33, JATENG, Jawa Tengah, Central Java
34, DIY, DI Yogyakarta, Yogyakarta, Daerah Istimewa Yogyakarta, Jogja, Jogjakarta, DI Jogjakarta, Yogya, Jogyakarta
35, JATIM, Jawa Timur, East Java
51, BALI, Bali
52, NTB, Nusa Tenggara Barat, West Nusa Tenggara
53, NTT, Nusa Tenggara Timur, East Nusa Tenggara
61, KALBAR, Kalimantan Barat, West Kalimantan
62, KALTENG, Kalimantan Tengah, Central Kalimantan
63, KALSEL, Kalimantan Selatan, South Kalimantan
64, KALTIM, Kalimantan Timur, East Kalimantan
65, KALTARA, Kalimantan Utara, North Kalimantan
71, SULUT, Sulawesi Utara, North Sulawesi
75, GORONTALO, Gorontalo
72, SULTENG, Sulawesi Tengah, Central Sulawesi
76, SULBAR, Sulawesi Barat, West Sulawesi
73, SULSEL, Sulawesi Selatan, South Sulawesi
74, SULTRA, Sulawesi Tenggara, Southeast Sulawesi
81, MALUKU, Maluku
82, MALUT, Maluku Utara, North Maluku
91, PAPUA, Papua
92, PAPUABRT, Papua Barat, PAPUABAR, Pabar, West Papua
96, PAPUABRTDY, Papua Barat Daya, Southwest Papua
94, PAPUATENGAH, Papua Tengah, Central Papua
95, PAPUAPGNGN, Papua Pegunungan, Highland Papua
93, PAPUASLTN, Papua Selatan, South Papua
"""
# BMKG's zones, and many a subscriber list, are older than these provinces.
_SPLIT_FROM = {
    "KEPRI": "RIAU",
    "SULBAR": "SULSEL",
    "KALTARA": "KALTIM",
    "PAPUABRTDY": "PAPUABRT",
    "PAPUATENGAH": "PAPUA",
    "PAPUAPGNGN": "PAPUA",
    "PAPUASLTN": "PAPUA",
}
_MOST_WORDS = 6
_NO_NAME = ("", "PROVINSI", "PROPINSI", "PROV", "PROP", "PROVINCE", "DAN", "AND")


class Province(NamedTuple):
    """One of Indonesia's provinces."""

    code: str  # Kemendagri's, such as 13
    abbreviation: str  # BMKG's, such as SUMBAR
    name: str
    spellings: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return self.abbreviation, self.name, *self.spellings

    @property
    def split_from(self) -> str | None:
        """The abbreviation of the province that it was part of when BMKG's zones were named."""
        return _SPLIT_FROM.get(self.abbreviation)


PROVINCES = tuple(
    Province(code, abbreviation, name, tuple(spellings))
    for code, abbreviation, name, *spellings in (line.split(", ") for line in _NAMES.strip().splitlines())
)


def province_named(name: str) -> Province | None:
    return _BY_NAME.get(re.sub(r"^(PRO[VP]INSI|PRO[VP])", "", _letters(name)))


class Provinces:
    """Finds a province's abbreviation, here called its code, by any of its names. `more` are a site's own."""

    def __init__(self, more: Iterable[str] = ()) -> None:
        rows = [*((name,) for name in more), *(province.names for province in PROVINCES)]
        self._codes = {_letters(name): names[0] for names in rows for name in names}

    def code(self, name: str) -> str | None:
        return self._codes.get(_letters(name))

    def overlapping(self, name: str) -> set[str | None]:
        """Return the codes of a province, of those split from it and of the one it came from; {None} if unknown."""
        code = self.code(name)
        return {code, _SPLIT_FROM.get(code or "", code), *(new for new, old in _SPLIT_FROM.items() if old == code)}

    def parse(self, cell: str) -> frozenset[str]:
        """Return the codes of the provinces in a cell.

        Names may be set apart by spaces alone, so the longest run of words that is a province wins.
        """
        found = set()
        for part in re.split(r"[,;/|&+]", cell):
            words = [word for word in part.replace(".", " ").split() if _letters(word) not in _NO_NAME]
            while words:
                runs = range(min(len(words), _MOST_WORDS), 0, -1)
                length = next((length for length in runs if self.code("".join(words[:length]))), None)
                if not length:
                    raise Refusal(f"{' '.join(words)[:60]!r} is not a province; write it like SULUT or Sulawesi Utara")
                found.add(self._codes[_letters("".join(words[:length]))])
                words = words[length:]
        return frozenset(found)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).upper()


_BY_NAME = {_letters(name): province for province in PROVINCES for name in province.names}
