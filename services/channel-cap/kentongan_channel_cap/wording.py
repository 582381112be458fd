"""The words that CAP adds to a bulletin's own. Those of earthquake information are BMKG's."""

from typing import NamedTuple

from kentongan_domain.values import Language

HEADLINE_LENGTH = 140


class Phrase(NamedTuple):
    id: str
    en: str

    def __call__(self, language: Language, /, **values: object) -> str:
        return (self.id if language == "id" else self.en).format(**values)


EARTHQUAKE = Phrase("Gempabumi", "Earthquake")
EARTHQUAKE_HEADLINE = Phrase(
    "Info Gempa kekuatan:{magnitude} SR, {time} WIB, ({place}) ::{agency} -- Informasi sementara",
    "Earthquake mag:{magnitude}, {time} UTC, ({place}) ::{agency} -- PRELIMINARY REPORT",
)
VERDICT_HEADLINE = Phrase(
    "Info Gempa kekuatan:{magnitude} SR, {time} WIB, {verdict}, ({place}) ::{agency}",
    "Earthquake mag:{magnitude}, {time} UTC, {verdict}, ({place}) ::{agency}",
)
EARTHQUAKE_DESCRIPTION = Phrase(
    "Telah Terjadi gempabumi dengan kekuatan: {magnitude} SR, {place}, waktu gempa: {time} WIB",
    "An earthquake has occurred with magnitude: {magnitude} SR, {place}, at: {time} UTC",
)
NO_TSUNAMI = Phrase("Gempa ini tidak berpotensi TSUNAMI", "No TSUNAMI threat")
NO_TSUNAMI_FROM_THIS = Phrase(NO_TSUNAMI.id, "No TSUNAMI threat from this earthquake")
EVALUATING = Phrase("Potensi TSUNAMI sedang dievaluasi", "The TSUNAMI potential is being evaluated")
COAST_ADVICE = Phrase(
    "Jika merasakan gempa kuat di dekat laut, segera jauhi pantai",
    "If you felt strong shaking near the sea, move away from the coast",
)
AWAIT_VERDICT = Phrase("Ikuti informasi selanjutnya dari {agency}", "Follow further information from {agency}")
REVIEWED = Phrase("(Event ini sudah direview oleh seismologist.)", "(This event has been reviewed by a seismologist.)")
AFTERSHOCKS = Phrase("Hati-hati terhadap gempabumi susulan yang mungkin terjadi", "Be careful of aftershocks")
NEAREST = Phrase("Lima wilayah terdekat: {places}", "Five nearest area: {places}")
AND = Phrase("dan", "and")

LEVEL_HEADLINE = Phrase(
    "Peringatan Dini Tsunami {label}, status {level}: {provinces}",
    "Tsunami Warning {label}, level {level}: {provinces}",
)
UPDATED = Phrase("Pemutakhiran {headline}", "Updated {headline}")
DROPPED_HEADLINE = Phrase(
    "Peringatan Dini Tsunami {label}, tidak lagi dalam prakiraan (bukan pernyataan aman): {zones}",
    "Tsunami Warning {label}, no longer in the forecast (not an all-clear): {zones}",
)
DROPPED = Phrase("TIDAK LAGI TERCANTUM DALAM PRAKIRAAN: {zones}.", "NO LONGER IN THE FORECAST: {zones}.")
NOT_AN_ALL_CLEAR = Phrase(
    "INI BUKAN PERNYATAAN AMAN. Di wilayah ini, tetap jauhi pantai sampai peringatan dini dinyatakan berakhir.",
    "THIS IS NOT AN ALL-CLEAR. In these areas, stay away from the coast until the warning is declared over.",
)
BEWARE = Phrase("Waspada tsunami, jauhi pantai.", "Beware of tsunami, move away from the coast.")
PASSED = Phrase(
    "Ancaman tsunami telah berlalu hanya di wilayah ini. Peringatan masih berlaku di wilayah lain.",
    "The tsunami threat has passed in these areas only. The warning is still in force elsewhere.",
)
EVACUATE = Phrase(
    "Pemerintah Propinsi/Kab/Kota yang berada pada area terdampak diharapkan memperhatikan "
    "dan segera mengarahkan masyarakat untuk melakukan evakuasi.",
    "Province/District/City governments in the affected areas are expected to pay attention to this warning "
    "and immediately guide their communities for evacuation.",
)
INDIAN_OCEAN = Phrase("Samudera Hindia dan pesisirnya", "Areas within and bordering the Indian Ocean")
ASK_NATIONAL_CENTRE = Phrase(
    "Ikuti arahan pusat peringatan tsunami nasional dan pemerintah setempat.",
    "Follow the advice of your national tsunami warning centre and local authorities.",
)

OTHER_WARNING_HEADLINE = Phrase("PERINGATAN TSUNAMI LAIN MASIH BERLAKU.", "ANOTHER TSUNAMI WARNING IS IN FORCE.")
OTHER_WARNING = Phrase(
    "PERHATIAN: Peringatan Dini Tsunami lain MASIH BERLAKU", "ATTENTION: another Tsunami Warning is STILL IN FORCE"
)
FOR = Phrase(" di {provinces}", " for {provinces}")
OTHER_THREAT_HEADLINE = Phrase("ANCAMAN TSUNAMI LAIN MASIH BERLAKU.", "ANOTHER TSUNAMI THREAT IS IN FORCE.")
OTHER_THREAT = Phrase(
    "PERHATIAN: ancaman tsunami Samudera Hindia dari kejadian lain MASIH BERLAKU",
    "ATTENTION: an Indian Ocean tsunami threat from another event is STILL IN FORCE",
)
OTHER_EVALUATION_HEADLINE = Phrase("GEMPA LAIN SEDANG DIEVALUASI.", "ANOTHER EARTHQUAKE IS BEING EVALUATED.")
OTHER_EVALUATION = Phrase(
    "PERHATIAN: potensi TSUNAMI gempa lain (Mag:{magnitude}) sedang dievaluasi",
    "ATTENTION: the TSUNAMI potential of another earthquake (Mag:{magnitude}) is being evaluated",
)
OWN_EVALUATION_HEADLINE = Phrase("UNTUK INDONESIA MASIH DIEVALUASI.", "STILL BEING EVALUATED FOR INDONESIA.")
OWN_EVALUATION = Phrase(
    "PERHATIAN: potensi TSUNAMI gempa ini bagi Indonesia sedang dievaluasi",
    "ATTENTION: this earthquake's TSUNAMI potential for Indonesia is being evaluated",
)
AWAIT_OTHER_VERDICT = Phrase(
    "Ini bukan pernyataan aman untuk gempa lain yang sedang dievaluasi. Ikuti informasi tentang gempa itu.",
    "This is no all-clear for the other earthquake that is being evaluated. Follow the information on that one.",
)
FOLLOW_OTHER_WARNING = Phrase(
    "Di wilayah ini, tetap ikuti peringatan yang masih berlaku.",
    "In these areas, keep following the warning that is still in force.",
)

MAPS = {
    "card": Phrase("Peta Peringatan", "Warning Map"),
    "epicentre": Phrase("Peta Episenter", "Epicenter Map"),
    "travel_time": Phrase("Peta Waktu Tiba Tsunami", "Tsunami Travel Time Map"),
    "wave_height": Phrase("Peta Tinggi Gelombang Tsunami", "Tsunami Wave Height Map"),
}

FEED_TITLE = Phrase("Gempabumi dan tsunami, {agency}", "Earthquakes and tsunamis, {agency}")
FEED_SUBTITLE = Phrase(
    "Pesan CAP 1.2. Peringatan yang masih berlaku berada paling atas.",
    "CAP 1.2 messages. Warnings in force come first.",
)
SUPERSEDED = Phrase("[SUDAH DIGANTI]", "[SUPERSEDED]")
READ_THE_LATEST = Phrase(
    "Pesan ini tidak berlaku lagi. Baca pesan terbaru.", "This message no longer applies. Read the latest."
)


def shortened(text: str, length: int) -> str:
    """Cut between words, so that no figure is left in part."""
    return text if len(text) <= length else text[:length].rsplit(maxsplit=1)[0][: length - 1].rstrip(",") + "…"
