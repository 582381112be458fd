# Every phrase that the public reads, in Indonesian (id) and English (en). The bulletins' own texts are in templates/.
# To change one for a site, copy its three lines into phrases.yaml in the folder that the setting `wording` names.
# Keep each {placeholder}: a value goes there. docs/wording.md has the rest.

# Titles, on the card, the site, WRS and in CAP.
title.tsunami_warning:
  id: "Peringatan Dini Tsunami"
  en: "Tsunami Warning"
title.high_wave_warning:
  id: "Peringatan Gelombang Tinggi"
  en: "High Wave Warning"
title.information:
  id: "Info Gempa"
  en: "Earthquake Information"

# Whether an earthquake can cause a tsunami.
verdict.no_tsunami:
  id: "Tidak berpotensi tsunami"
  en: "No tsunami threat"
verdict.evaluating:
  id: "Potensi TSUNAMI sedang dievaluasi"
  en: "The TSUNAMI potential is being evaluated"
verdict.may_be_capable:
  id: "Dapat menimbulkan tsunami di Samudera Hindia"
  en: "May be capable of an Indian Ocean tsunami"

# What to do. The last four are for a level of that CAP severity, unless `levels` gives it advice of its own.
advice.felt_shaking:
  id: "Jika merasakan gempa kuat di dekat laut, segera jauhi pantai"
  en: "If you felt strong shaking near the sea, move away from the coast"
advice.non_tectonic:
  id: "Waspada tsunami, jauhi pantai"
  en: "Beware of tsunami, move away from the coast"
advice.extreme:
  id: "Evakuasi menyeluruh. Segera menuju tempat tinggi, sejauh mungkin dari pantai."
  en: "Full evacuation. Go at once to high ground, as far from the coast as you can."
advice.severe:
  id: "Evakuasi. Tinggalkan pesisir dan menuju tempat tinggi."
  en: "Evacuate. Leave the coast for high ground."
advice.moderate:
  id: "Jauhi pantai dan tepian sungai."
  en: "Move away from the beach and river banks."
advice.minor:
  id: "Ikuti arahan petugas setempat."
  en: "Follow the local authorities."

# What keeps a message from being taken for an all-clear, or a test for real.
caution.only_a_test:
  id: "INI HANYA UJI COBA, BUKAN KEJADIAN NYATA"
  en: "THIS IS ONLY A TEST, NOT A REAL EVENT"
caution.other_warning:
  id: "PERHATIAN: Peringatan Dini Tsunami lain MASIH BERLAKU"
  en: "ATTENTION: another Tsunami Warning is STILL IN FORCE"
caution.other_threat:
  id: "PERHATIAN: ancaman tsunami Samudera Hindia dari kejadian lain MASIH BERLAKU"
  en: "ATTENTION: an Indian Ocean tsunami threat from another event is STILL IN FORCE"
caution.other_evaluation:
  id: "PERHATIAN: potensi TSUNAMI gempa lain ({earthquakes}) sedang dievaluasi"
  en: "ATTENTION: the TSUNAMI potential of another earthquake ({earthquakes}) is being evaluated"
caution.dropped_zones:
  id: "TIDAK LAGI TERCANTUM DALAM PRAKIRAAN"
  en: "NO LONGER IN THE FORECAST"
caution.not_an_all_clear:
  id: "INI BUKAN PERNYATAAN AMAN. Di wilayah ini, tetap jauhi pantai sampai peringatan dini dinyatakan berakhir."
  en: "THIS IS NOT AN ALL-CLEAR. In these areas, stay away from the coast until the warning is declared over."

# The names of an event's figures.
label.magnitude:
  id: "Magnitudo"
  en: "Magnitude"
label.location:
  id: "Lokasi"
  en: "Location"
label.depth:
  id: "Kedalaman"
  en: "Depth"
label.source:
  id: "Sumber"
  en: "Source"

# The warning card, and its map's legend.
card.draft:
  id: "KONSEP"
  en: "DRAFT"
card.tsunami_warning_over:
  id: "PERINGATAN DINI TSUNAMI BERAKHIR"
  en: "TSUNAMI WARNING IS OVER"
card.high_wave_warning_over:
  id: "PERINGATAN GELOMBANG TINGGI BERAKHIR"
  en: "HIGH WAVE WARNING IS OVER"
card.regional_title:
  id: "BULETIN TSUNAMI SAMUDERA HINDIA"
  en: "INDIAN OCEAN TSUNAMI BULLETIN"
card.correction:
  id: "RALAT"
  en: "CORRECTION"
card.dropped:
  id: "Tidak lagi dalam prakiraan; tetap waspada"
  en: "No longer in the forecast; stay alert"
card.no_tsunami_here:
  id: "Gempa ini tidak berpotensi tsunami"
  en: "No tsunami from this earthquake"
card.no_threat_here:
  id: "Gempa ini tidak mengancam Samudera Hindia"
  en: "No Indian Ocean threat from this earthquake"
card.not_capable:
  id: "Tidak menimbulkan tsunami di Samudera Hindia"
  en: "Not capable of an Indian Ocean tsunami"
card.tsunami_possible:
  id: "BERPOTENSI TSUNAMI"
  en: "A TSUNAMI IS POSSIBLE"
card.tsunami_observed:
  id: "TSUNAMI TELAH TERDETEKSI"
  en: "A TSUNAMI HAS BEEN OBSERVED"
card.earthquake_warning_ended:
  id: "Peringatan untuk gempa ini telah BERAKHIR"
  en: "The warning for this earthquake is OVER"
card.no_threat:
  id: "Tidak ada ancaman di Samudera Hindia"
  en: "No threat in the Indian Ocean"
card.potential_threat:
  id: "POTENSI ANCAMAN TSUNAMI"
  en: "POTENTIAL TSUNAMI THREAT"
card.confirmed_threat:
  id: "ANCAMAN TSUNAMI TERKONFIRMASI"
  en: "CONFIRMED TSUNAMI THREAT"
card.final:
  id: "Buletin terakhir untuk Samudera Hindia"
  en: "Final bulletin for the Indian Ocean"
card.high_wave_warning_ended:
  id: "Peringatan ini telah BERAKHIR"
  en: "This warning is OVER"
card.retraction:
  id: "Buletin sebelumnya DICABUT"
  en: "The earlier bulletins are WITHDRAWN"
card.time:
  id: "Waktu"
  en: "Time"
card.epicentre:
  id: "Pusat gempa"
  en: "Epicentre"
card.gauge:
  id: "Stasiun pasang surut"
  en: "Tide gauge"
card.issued:
  id: "Dikeluarkan"
  en: "Issued"
card.arrival:
  id: "Tiba"
  en: "Arrival"
card.zones:
  id: "wilayah"
  en: "zones"
card.unplaced:
  id: "tidak tergambar di peta"
  en: "not on the map"
card.not_drawn:
  id: "Wilayah peringatan yang tidak tergambar"
  en: "Warned zones that this map does not show"
card.see_text:
  id: "daftar lengkap ada di buletin"
  en: "the bulletin lists them all"
card.area:
  id: "Wilayah terancam"
  en: "Area at risk"
card.threat:
  id: "Ancaman: 0,5 m atau lebih"
  en: "Threat: 0.5 m or more"

# Names on the map.
map.sumatra:
  id: "SUMATERA"
  en: "SUMATRA"
map.java:
  id: "JAWA"
  en: "JAVA"
map.kalimantan:
  id: "KALIMANTAN"
  en: "KALIMANTAN"
map.sulawesi:
  id: "SULAWESI"
  en: "SULAWESI"
map.nusa_tenggara:
  id: "NUSA TENGGARA"
  en: "NUSA TENGGARA"
map.maluku:
  id: "MALUKU"
  en: "MALUKU"
map.halmahera:
  id: "HALMAHERA"
  en: "HALMAHERA"
map.papua:
  id: "PAPUA"
  en: "PAPUA"
map.malaysia:
  id: "MALAYSIA"
  en: "MALAYSIA"
map.mindanao:
  id: "MINDANAO"
  en: "MINDANAO"
map.luzon:
  id: "LUZON"
  en: "LUZON"
map.andaman_islands:
  id: "KEP. ANDAMAN"
  en: "ANDAMAN IS."
map.kamchatka:
  id: "KAMCHATKA"
  en: "KAMCHATKA"
map.taiwan:
  id: "TAIWAN"
  en: "TAIWAN"
map.australia:
  id: "AUSTRALIA"
  en: "AUSTRALIA"
map.india:
  id: "INDIA"
  en: "INDIA"
map.africa:
  id: "AFRIKA"
  en: "AFRICA"
map.madagascar:
  id: "MADAGASKAR"
  en: "MADAGASCAR"
map.arabia:
  id: "ARAB"
  en: "ARABIA"
map.iran:
  id: "IRAN"
  en: "IRAN"
map.china:
  id: "TIONGKOK"
  en: "CHINA"
map.japan:
  id: "JEPANG"
  en: "JAPAN"
map.new_zealand:
  id: "SELANDIA BARU"
  en: "NEW ZEALAND"
map.fiji:
  id: "FIJI"
  en: "FIJI"
map.alaska:
  id: "ALASKA"
  en: "ALASKA"
map.mexico:
  id: "MEKSIKO"
  en: "MEXICO"
map.peru:
  id: "PERU"
  en: "PERU"
map.chile:
  id: "CHILI"
  en: "CHILE"
map.indian_ocean:
  id: "Samudera Hindia"
  en: "Indian Ocean"
map.pacific_ocean:
  id: "Samudera Pasifik"
  en: "Pacific Ocean"
map.atlantic_ocean:
  id: "Samudera Atlantik"
  en: "Atlantic Ocean"
map.banda_sea:
  id: "Laut Banda"
  en: "Banda Sea"
map.java_sea:
  id: "Laut Jawa"
  en: "Java Sea"
map.celebes_sea:
  id: "Laut Sulawesi"
  en: "Celebes Sea"
map.arabian_sea:
  id: "Laut Arab"
  en: "Arabian Sea"
map.bay_of_bengal:
  id: "Teluk Benggala"
  en: "Bay of Bengal"

# What a channel adds to a bulletin's text.
message.lines_left_out:
  id: "(... {lines} BARIS TIDAK DITAMPILKAN. DAFTAR TIDAK LENGKAP:\nWILAYAH YANG TIDAK TERCANTUM MUNGKIN TERANCAM ...)"
  en: "(... {lines} LINES ARE LEFT OUT. THE LIST IS INCOMPLETE:\nA PLACE THAT IS NOT SHOWN MAY BE UNDER THREAT ...)"
