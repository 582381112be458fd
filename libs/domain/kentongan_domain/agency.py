"""Who signs the bulletins."""

from pydantic import Field

from kentongan_domain.values import Language, Model, Name


class Agency(Model):
    """The agency that issues the bulletins, and how to reach it.

    The defaults are the letterhead of BMKG's procedure.
    """

    short_name: Name = "BMKG"
    system: Name = "InaTEWS"
    name_id: Name = "BADAN METEOROLOGI KLIMATOLOGI DAN GEOFISIKA"
    name_en: Name = "METEOROLOGICAL CLIMATOLOGICAL AND GEOPHYSICAL AGENCY"
    system_name_id: Name = "Sistem Peringatan Dini Tsunami Indonesia"
    system_name_en: Name = "Indonesia Tsunami Early Warning System"
    country: Name = "INDONESIA"
    address: Name = "Jl. Angkasa I no.2 Kemayoran, Jakarta, Indonesia, 10720"
    telephone: Name = "(+62-21) 4246321/6546316"
    fax: Name = "(+62-21) 6546316/4246703"
    po_box: Name = "3540 Jkt"
    website: Name = "http://www.bmkg.go.id"
    email: str = Field("info_inatews@bmkg.go.id", pattern=r"^[^\s,<&@]+@[^\s,<&@]+$", description="Also CAP's sender.")
    tsp_website: Name = "http://rtsp.bmkg.go.id"
    tsp_email: Name = "inartsp@bmkg.go.id"

    def name(self, language: Language) -> str:
        return self.name_id if language == "id" else self.name_en
