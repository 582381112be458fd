# Headings of bulletins, on the site and WRS. {title} is one of the `title` phrases.
site.title_updated:
  id: "Pemutakhiran {title}"
  en: "Updated {title}"
site.title_in_force:
  id: "{title} masih berlaku"
  en: "{title} in force"
site.title_ended:
  id: "{title} telah berakhir"
  en: "{title} has ended"
site.title_ended_for_this_event:
  id: "{title} berakhir, hanya untuk kejadian ini"
  en: "{title} ended for this event only"
site.title_retraction:
  id: "RALAT: buletin dicabut"
  en: "CORRECTION: bulletin withdrawn"

# Headings of the Indian Ocean's (TSP) bulletins. The last two are for a "no threat" while another danger stands.
site.title_earthquake_bulletin:
  id: "Buletin gempabumi"
  en: "Earthquake bulletin"
site.title_potential_threat:
  id: "Potensi ancaman tsunami di Samudera Hindia"
  en: "Potential tsunami threat in the Indian Ocean"
site.title_confirmed_threat:
  id: "Ancaman tsunami terkonfirmasi di Samudera Hindia"
  en: "Confirmed tsunami threat in the Indian Ocean"
site.title_no_threat:
  id: "Tidak ada ancaman tsunami di Samudera Hindia"
  en: "No tsunami threat in the Indian Ocean"
site.title_no_threat_from_this:
  id: "Tidak ada ancaman tsunami dari gempa ini"
  en: "No tsunami threat from this earthquake"
site.title_no_ocean_threat_from_this:
  id: "Tidak ada ancaman tsunami dari gempa ini bagi Samudera Hindia"
  en: "No tsunami threat from this earthquake to the Indian Ocean"

# The small label beside a bulletin's heading. PD-1 to PD-4 are the same in both languages.
site.label_retraction:
  id: "Ralat"
  en: "Retraction"
site.label_bulletin:
  id: "Buletin {number}"
  en: "Bulletin {number}"
site.label_type:
  id: "Tipe {number}"
  en: "Type {number}"

# An event's verdict in a list, beside the `verdict` phrases. WRS for broadcasters has the first in capitals.
site.verdict_threat:
  id: "Berpotensi tsunami"
  en: "Tsunami threat"
site.verdict_ended:
  id: "Peringatan berakhir"
  en: "Warning ended"
site.verdict_withdrawn:
  id: "RALAT: dicabut"
  en: "Withdrawn"

# In brackets after such a verdict, so that it is not taken for an all-clear. {reminder} is one of the next four.
site.this_event_only:
  id: "kejadian ini saja; {reminder}"
  en: "this event only; {reminder}"
site.warning_above_stands:
  id: "peringatan di atas tetap berlaku"
  en: "the warning above still stands"
site.other_warning_stands:
  id: "peringatan lain tetap berlaku"
  en: "another warning still stands"
site.other_earthquake_evaluated:
  id: "gempa lain masih dievaluasi"
  en: "another earthquake is still being evaluated"
site.still_evaluated_for_indonesia:
  id: "potensinya bagi Indonesia masih dievaluasi"
  en: "its potential for Indonesia is still being evaluated"

# Under a heading and in the feeds, beside the `caution` phrases. {caution} is caution.other_warning.
site.caution_for_provinces:
  id: "{caution} di {provinces}"
  en: "{caution} for {provinces}"
site.caution_own_evaluation:
  id: "PERHATIAN: potensi TSUNAMI gempa ini bagi Indonesia masih dievaluasi"
  en: "ATTENTION: this earthquake's TSUNAMI potential for Indonesia is still being evaluated"

# A bulletin's facts and lists, on the site and WRS.
site.origin_time:
  id: "Waktu kejadian"
  en: "Origin time"
site.description:
  id: "Keterangan"
  en: "Description"
site.reason:
  id: "Alasan"
  en: "Reason"
site.estimated_arrival:
  id: "Perkiraan tiba"
  en: "Estimated arrival"
site.areas_heading:
  id: "Jauhi pantai dan ikuti arahan petugas di daerah berikut."
  en: "Keep away from the coast and follow the authorities in these areas."
site.ended_heading:
  id: "Peringatan untuk kejadian ini berakhir di:"
  en: "The warning for this event has ended in:"
site.gauges_heading:
  id: "Tsunami teramati"
  en: "Tsunami observed"
site.earlier_bulletins:
  id: "Buletin sebelumnya"
  en: "Earlier bulletins"
site.no_warning:
  id: "Tidak ada peringatan dini tsunami yang berlaku"
  en: "No tsunami warning is in force"

# Every page of the site. The first is the link to the page in the other language.
site.other_language:
  id: "English"
  en: "Indonesia"
site.offline:
  id: "Tidak ada sambungan."
  en: "No connection."
site.fault:
  id: "Gangguan sistem"
  en: "System fault"
site.may_miss_a_warning:
  id: "Peringatan baru mungkin tidak tampil di sini. Ikuti radio, sirene dan petugas setempat."
  en: "A new warning may not appear here. Follow the radio, the sirens and the local authorities."
site.map_of:
  id: "Peta: {event}"
  en: "Map: {event}"
site.search_hint:
  id: "Cari daerah atau provinsi Anda"
  en: "Find your area or province"
site.search_label:
  id: "Cari daerah"
  en: "Find an area"
site.search_no_match:
  id: "Nama itu tidak ditemukan. Ini bukan berarti aman: coba nama kabupaten atau provinsi."
  en: "That name was not found. This does not mean that you are safe: try the district or the province."

# The home page.
site.home_title:
  id: "Gempabumi dan tsunami"
  en: "Earthquakes and tsunamis"
site.do_not_wait:
  id: "Jika gempa terasa kuat atau lama di dekat pantai, jangan menunggu peringatan: segera ke tempat tinggi."
  en: "If you feel a strong or long earthquake near the coast, do not wait for a warning: go to high ground."
site.read_whole_bulletin:
  id: "Baca buletin lengkap"
  en: "Read the whole bulletin"
site.recent_earthquakes:
  id: "Gempabumi terkini"
  en: "Recent earthquakes"
site.no_earthquakes:
  id: "Belum ada gempabumi yang diumumkan."
  en: "No earthquake has been announced yet."
site.levels_heading:
  id: "Yang harus dilakukan"
  en: "What to do at each level"
site.first_wave:
  id: "Gelombang pertama belum tentu yang terbesar. Jangan kembali sebelum peringatan dinyatakan berakhir dan petugas mengizinkan."
  en: "The first wave may not be the largest. Do not go back until the warning has ended and the authorities allow it."
site.regional_heading:
  id: "Samudera Hindia (TSP) dan ASEAN"
  en: "Indian Ocean (TSP) and ASEAN"
site.no_bulletins:
  id: "Belum ada buletin."
  en: "No bulletin has been issued yet."

# A bulletin's own page.
site.travel_time_map:
  id: "Waktu tempuh tsunami"
  en: "Tsunami travel time"
site.wave_height_map:
  id: "Tinggi gelombang maksimum"
  en: "Maximum wave height"
site.picture_to_share:
  id: "Gambar untuk dibagikan"
  en: "A picture to share"
site.text_heading:
  id: "Teks buletin"
  en: "Text of the bulletin"

# The page of a bulletin that a later one has replaced, corrected or withdrawn.
site.title_superseded:
  id: "[SUDAH DIGANTI] {title}"
  en: "[SUPERSEDED] {title}"
site.replaced:
  id: "Buletin ini sudah diganti"
  en: "This bulletin has been replaced"
site.read_latest:
  id: "Baca yang terbaru: {title} ({label})"
  en: "Read the latest: {title} ({label})"
site.withdrawn:
  id: "RALAT: buletin ini telah dicabut"
  en: "CORRECTION: this bulletin has been withdrawn"
site.read_correction:
  id: "Baca ralatnya"
  en: "Read the correction"
site.no_longer_applies:
  id: "Buletin ini tidak berlaku lagi"
  en: "This bulletin no longer applies"
site.text_taken_back:
  id: "Teksnya tidak ditampilkan, karena penilaian di dalamnya tidak berlaku lagi."
  en: "It is not shown, because its assessment no longer applies."
site.text_has_wrong_reading:
  id: "Teksnya tidak ditampilkan, karena memuat pengamatan yang kemudian diralat: {stations}."
  en: "It is not shown, because it holds a reading that was later corrected: {stations}."

# WRS, the full-screen display: its bar, signs and buttons.
wrs.name:
  id: "Warning Receiver System"
  en: "Warning Receiver System"
wrs.online:
  id: "Tersambung"
  en: "Live"
wrs.full_screen:
  id: "Layar penuh"
  en: "Full screen"
wrs.offline:
  id: "TIDAK TERSAMBUNG. Peringatan baru tidak akan tampil. Menyambung kembali…"
  en: "OFFLINE. A new warning will not appear. Reconnecting…"
wrs.server_fault:
  id: "GANGGUAN DI SERVER. Peringatan baru mungkin tidak tampil."
  en: "SERVER FAULT. A new warning may not appear."
wrs.unknown_key:
  id: "Kunci layar ini tidak dikenal. Peringatan tetap tampil, tetapi konfirmasi tidak tercatat."
  en: "This display's key is not known. Warnings still appear, but acknowledgements are not recorded."
wrs.sound_blocked:
  id: "SUARA ALARM DIBLOKIR peramban. Sentuh layar untuk mengaktifkannya."
  en: "ALARM SOUND IS BLOCKED by the browser. Touch the screen to allow it."
wrs.acknowledge:
  id: "Konfirmasi penerimaan"
  en: "Acknowledge"
wrs.silence:
  id: "Matikan alarm"
  en: "Silence the alarm"
wrs.not_sent_yet:
  id: "Konfirmasi belum terkirim; dicoba lagi…"
  en: "Acknowledgement not sent yet; trying again…"
wrs.acknowledged:
  id: "Konfirmasi tercatat"
  en: "Acknowledgement recorded"

# WRS's screen. The last three stand under another event in the small list, where there is room for one short line.
wrs.waiting:
  id: "Buletin baru akan tampil di sini dengan bunyi alarm."
  en: "A new bulletin will appear here, with an alarm."
wrs.also_in_force:
  id: "Juga berlaku: {title}"
  en: "Also in force: {title}"
wrs.warning_above_stands:
  id: "Peringatan di atas tetap berlaku"
  en: "The warning above still stands"
wrs.other_warning_stands:
  id: "Peringatan lain tetap berlaku"
  en: "Another warning still stands"
wrs.other_earthquake_evaluated:
  id: "Gempa lain masih dievaluasi"
  en: "Another quake is being evaluated"

# BMKG's feeds. They are in Indonesian only: `en` is never sent, and tells a translator what the phrase means.
# Existing apps compare these words, so the odd spaces and capitals are on purpose. Change one only with those apps.
# `Potensi` in autogempa and gempaterkini.
feed.potensi_warning:
  id: "Potensi tsunami untuk diteruskan pada masyarakat"
  en: "Tsunami potential, to be passed on to the public"
feed.potensi_no_tsunami:
  id: "Tidak berpotensi tsunami"
  en: "No tsunami potential"
feed.potensi_evaluating:
  id: "Potensi tsunami sedang dievaluasi"
  en: "The tsunami potential is being evaluated"
feed.potensi_ended:
  id: "Peringatan dini tsunami telah berakhir"
  en: "The tsunami warning has ended"
feed.potensi_retraction:
  id: "RALAT: informasi ini dicabut"
  en: "CORRECTION: this information is withdrawn"

# `event`, `subject`, `potential` and `instruction` in datagempa.json. An evaluation's potential is verdict.evaluating.
feed.event_earthquake:
  id: "Gempabumi"
  en: "Earthquake"
feed.event_tsunami:
  id: "Tsunami"
  en: "Tsunami"
feed.subject_information:
  id: "Gempa M>5"
  en: "Earthquake M>5"
feed.subject_warning:
  id: "Warning Tsunami {label}"
  en: "Tsunami Warning {label}"
feed.subject_retraction:
  id: "Ralat"
  en: "Correction"
feed.potential_warning:
  id: "Potensi TSUNAMI untuk diteruskan pada masyarakat"
  en: "TSUNAMI potential, to be passed on to the public"
feed.potential_no_tsunami:
  id: "tidak berpotensi TSUNAMI"
  en: "has no TSUNAMI potential"
feed.potential_retraction:
  id: "RALAT: informasi ini DICABUT"
  en: "CORRECTION: this information is WITHDRAWN"
feed.instruction_warning:
  id: "Ikuti arahan peringatan dini TSUNAMI dari BPBD, BNPB dan {agency}"
  en: "Follow the TSUNAMI warning directions of BPBD, BNPB and {agency}"
feed.instruction_no_tsunami:
  id: "Hati-hati terhadap gempabumi susulan yang mungkin terjadi"
  en: "Beware of possible aftershocks"
feed.instruction_retraction:
  id: "Ikuti informasi resmi dari {agency}"
  en: "Follow the official information from {agency}"

# `headline` and `description` in datagempa.json. {verdict} is the potential, with any advice for the coast.
feed.headline_information:
  id: "Info Gempa Mag:{magnitude}, {time}, Lok:{latitude}, {longitude} ({place}), Kedlmn:{depth} ::{agency}"
  en: "Earthquake Info Mag:{magnitude}, {time}, Loc:{latitude}, {longitude} ({place}), Depth:{depth} ::{agency}"
feed.headline_with_verdict:
  id: "Info Gempa Mag:{magnitude}, {time}, Lok:{latitude}, {longitude} ({place}), Kedlmn:{depth}, {verdict} ::{agency}"
  en: "Earthquake Info Mag:{magnitude}, {time}, Loc:{latitude}, {longitude} ({place}), Depth:{depth}, {verdict} ::{agency}"
feed.description_no_tsunami:
  id: "Telah terjadi gempabumi mag:{magnitude}, lokasi:{place}, waktu:{time}, kedlmn:{depth}, gempa ini {verdict}"
  en: "An earthquake has occurred, mag:{magnitude}, location:{place}, time:{time}, depth:{depth}, this earthquake {verdict}"
feed.description_evaluating:
  id: "Telah terjadi gempabumi mag:{magnitude}, lokasi:{place}, waktu:{time}, kedlmn:{depth}, {verdict}"
  en: "An earthquake has occurred, mag:{magnitude}, location:{place}, time:{time}, depth:{depth}, {verdict}"
feed.headline_warning:
  id: "Peringatan Dini Tsunami untuk wilayah: {provinces}, Gempa Mag:{magnitude}, {time}, Lok:{latitude}, {longitude} ({place}), Kedlmn:{depth} ::{agency}"
  en: "Tsunami Warning for: {provinces}, Earthquake Mag:{magnitude}, {time}, Loc:{latitude}, {longitude} ({place}), Depth:{depth} ::{agency}"
feed.description_warning:
  id: "Peringatan Dini Tsunami, telah terjadi gempabumi dengan kekuatan:{magnitude}, lokasi: {place}, waktu:{time},  berpotensi Tsunami di wilayah: {provinces}"
  en: "Tsunami Warning, an earthquake has occurred with magnitude:{magnitude}, location: {place}, time:{time}, a Tsunami is possible in: {provinces}"
feed.headline_update:
  id: "Pemutakhiran Peringatan Dini Tsunami untuk wilayah: {provinces}, Gempa Mag:{magnitude}, {time}, Lok:{latitude}, {longitude} ({place}), Kedlmn:{depth} ::{agency}"
  en: "Updated Tsunami Warning for: {provinces}, Earthquake Mag:{magnitude}, {time}, Loc:{latitude}, {longitude} ({place}), Depth:{depth} ::{agency}"
feed.description_update:
  id: "Pemutakhiran Peringatan Dini Tsunami, telah terjadi gempabumi dengan kekuatan:{magnitude}, lokasi: {place}, waktu:{time},  berpotensi Tsunami di wilayah: {provinces}"
  en: "Updated Tsunami Warning, an earthquake has occurred with magnitude:{magnitude}, location: {place}, time:{time}, a Tsunami is possible in: {provinces}"
feed.headline_observed:
  id: "Pemutakhiran Peringatan Dini, Tsunami akibat gempa Mag:{magnitude} ({place}), telah terdeteksi di  {readings}::{agency}"
  en: "Updated Warning, the Tsunami of the earthquake Mag:{magnitude} ({place}) has been observed at {readings}::{agency}"
feed.description_observed:
  id: "Pemutakhiran Peringatan Dini, Tsunami akibat gempa dengan kekuatan:{magnitude}, lokasi: {place}, waktu:{time}, telah terdeteksi di  {readings}"
  en: "Updated Warning, the Tsunami of the earthquake with magnitude:{magnitude}, location: {place}, time:{time}, has been observed at {readings}"
feed.headline_ended:
  id: "Peringatan Dini TSUNAMI yang disebabkan oleh gempa Mag:{magnitude}, {time}, dinyatakan telah berakhir::{agency}"
  en: "The TSUNAMI Warning for the earthquake Mag:{magnitude}, {time}, is declared over::{agency}"
feed.description_ended:
  id: "Peringatan Dini TSUNAMI yang disebabkan oleh gempa Mag:{magnitude}, lokasi: {place}, waktu:{time}, dinyatakan telah berakhir, demikian informasi terakhir disampaikan oleh {system},kecuali ada informasi baru"
  en: "The TSUNAMI Warning for the earthquake Mag:{magnitude}, location: {place}, time:{time}, is declared over, this is the last message from {system}, unless there is new information"
