"""A few names on the map, so that a viewer knows where it is. The positions are only where the lettering sits."""

from typing import NamedTuple

from kentongan_wording.loading import BUILT_IN


class Landmark(NamedTuple):
    """A name on the map, with its built-in wording."""

    name_id: str
    name_en: str
    longitude: float
    latitude: float
    phrase: str = ""  # its name's key in the catalogue

    @property
    def is_minor_sea(self) -> bool:
        return self.phrase.endswith("_sea") or self.phrase.startswith("map.bay_")


def _landmark(phrase: str, longitude: float, latitude: float) -> Landmark:
    return Landmark(BUILT_IN.say(phrase, "id"), BUILT_IN.say(phrase, "en"), longitude, latitude, phrase)


ISLANDS = (
    _landmark("map.sumatra", 102.3, -1.0),
    _landmark("map.java", 110.3, -7.4),
    _landmark("map.kalimantan", 113.6, -1.0),
    _landmark("map.sulawesi", 120.6, -2.2),
    _landmark("map.nusa_tenggara", 119.5, -7.5),
    _landmark("map.maluku", 128.8, -4.6),
    _landmark("map.halmahera", 130.2, 1.2),
    _landmark("map.papua", 138.4, -4.3),
    _landmark("map.malaysia", 102.2, 4.2),
    _landmark("map.mindanao", 124.6, 7.9),
    _landmark("map.luzon", 121.2, 16.4),
    _landmark("map.andaman_islands", 94.8, 12.3),
    _landmark("map.kamchatka", 159.3, 55.6),
    _landmark("map.taiwan", 121.0, 23.7),
)
LANDS = (
    _landmark("map.australia", 134, -24),
    _landmark("map.india", 78.5, 21),
    _landmark("map.africa", 28, 3),
    _landmark("map.madagascar", 46.6, -19.5),
    _landmark("map.arabia", 46, 23),
    _landmark("map.iran", 56, 31),
    _landmark("map.china", 108, 31),
    _landmark("map.japan", 138.3, 36.3),
    _landmark("map.new_zealand", 172, -42),
    _landmark("map.fiji", 178, -19.5),
    _landmark("map.alaska", -152, 64),
    _landmark("map.mexico", -102, 22),
    _landmark("map.peru", -75, -10),
    _landmark("map.chile", -70.8, -33),
)
SEAS = (
    _landmark("map.indian_ocean", 95, -6),
    _landmark("map.indian_ocean", 111, -13),
    _landmark("map.indian_ocean", 74, -16),
    _landmark("map.pacific_ocean", 137, 7),
    _landmark("map.pacific_ocean", -150, -5),
    _landmark("map.atlantic_ocean", -35, 20),
    _landmark("map.banda_sea", 126.3, -5.9),
    _landmark("map.java_sea", 111.5, -5),
    _landmark("map.celebes_sea", 121.8, 3.6),
    _landmark("map.arabian_sea", 64, 16),
    _landmark("map.bay_of_bengal", 87, 14),
)
