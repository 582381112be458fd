"""Indonesia's provinces, by BMKG's abbreviation and by the names that people write."""

import re
from collections.abc import Iterable

from kentongan_domain.errors import Refusal

_NAMES = """
ACEH, NAD, Nanggroe Aceh Darussalam, Nangroe Aceh Darussalam, DI Aceh
SUMUT, Sumatera Utara, Sumatra Utara, North Sumatra
SUMBAR, Sumatera Barat, Sumatra Barat, West Sumatra
RIAU
KEPRI, Kepulauan Riau, Kep Riau, Riau Islands
JAMBI
BENGKULU
SUMSEL, Sumatera Selatan, Sumatra Selatan, South Sumatra
BABEL, Bangka Belitung, Kepulauan Bangka Belitung, Kep Bangka Belitung
LAMPUNG
BANTEN
DKI, Jakarta, DKI Jakarta, DK Jakarta, DKJ, Daerah Khusus Jakarta, Daerah Khusus Ibukota Jakarta
JABAR, Jawa Barat, West Java
JATENG, Jawa Tengah, Central Java
DIY, Yogyakarta, DI Yogyakarta, Daerah Istimewa Yogyakarta, Jogja, Jogjakarta, DI Jogjakarta, Yogya, Jogyakarta
JATIM, Jawa Timur, East Java
BALI
NTB, Nusa Tenggara Barat, West Nusa Tenggara
NTT, Nusa Tenggara Timur, East Nusa Tenggara
KALBAR, Kalimantan Barat, West Kalimantan
KALTENG, Kalimantan Tengah, Central Kalimantan
KALSEL, Kalimantan Selatan, South Kalimantan
KALTIM, Kalimantan Timur, East Kalimantan
KALTARA, Kalimantan Utara, North Kalimantan
SULUT, Sulawesi Utara, North Sulawesi
GORONTALO
SULTENG, Sulawesi Tengah, Central Sulawesi
SULBAR, Sulawesi Barat, West Sulawesi
SULSEL, Sulawesi Selatan, South Sulawesi
SULTRA, Sulawesi Tenggara, Southeast Sulawesi
MALUKU
MALUT, Maluku Utara, North Maluku
PAPUA
PAPUABRT, PAPUABAR, Papua Barat, Pabar, West Papua
PAPUABRTDY, Papua Barat Daya, Southwest Papua
PAPUATENGAH, Papua Tengah, Central Papua
PAPUAPGNGN, Papua Pegunungan, Highland Papua
PAPUASLTN, Papua Selatan, South Papua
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


class Provinces:
    """Finds a province's code by any of its names."""

    def __init__(self, more: Iterable[str] = ()) -> None:
        rows = [[name] for name in more] + [line.split(",") for line in _NAMES.strip().splitlines()]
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
