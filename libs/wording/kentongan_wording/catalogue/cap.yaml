# CAP: what a message is about. Some readers filter by these words.
cap.event_earthquake:
  id: "Gempabumi"
  en: "Earthquake"
cap.event_tsunami:
  id: "Tsunami"
  en: "Tsunami"

# CAP: earthquake information, after BMKG's example. {time} ends in its zone. A headline is cut at 140 characters.
cap.earthquake_headline:
  id: "Info Gempa kekuatan:{magnitude} SR, {time}, ({place}) ::{agency} -- Informasi sementara"
  en: "Earthquake mag:{magnitude}, {time}, ({place}) ::{agency} -- PRELIMINARY REPORT"
cap.verdict_headline:
  id: "Info Gempa kekuatan:{magnitude} SR, {time}, {verdict}, ({place}) ::{agency}"
  en: "Earthquake mag:{magnitude}, {time}, {verdict}, ({place}) ::{agency}"
cap.earthquake_description:
  id: "Telah Terjadi gempabumi dengan kekuatan: {magnitude} SR, {place}, waktu gempa: {time}"
  en: "An earthquake has occurred with magnitude: {magnitude} SR, {place}, at: {time}"
cap.no_tsunami:
  id: "Gempa ini tidak berpotensi TSUNAMI"
  en: "No TSUNAMI threat"
cap.no_tsunami_from_this:
  id: "Gempa ini tidak berpotensi TSUNAMI"
  en: "No TSUNAMI threat from this earthquake"
cap.await_verdict:
  id: "Ikuti informasi selanjutnya dari {agency}"
  en: "Follow further information from {agency}"
cap.reviewed:
  id: "(Event ini sudah direview oleh seismologist.)"
  en: "(This event has been reviewed by a seismologist.)"
cap.aftershocks:
  id: "Hati-hati terhadap gempabumi susulan yang mungkin terjadi"
  en: "Be careful of aftershocks"
cap.nearest_places:
  id: "Lima wilayah terdekat: {places}"
  en: "Five nearest area: {places}"
cap.list_of_places:
  id: "{others}, dan {last}"
  en: "{others}, and {last}"

# CAP: warnings, and the Indian Ocean's bulletins. {title} is title.tsunami_warning.
cap.level_headline:
  id: "{title} {label}, status {level}: {provinces}"
  en: "{title} {label}, level {level}: {provinces}"
cap.updated_headline:
  id: "Pemutakhiran {headline}"
  en: "Updated {headline}"
cap.dropped_headline:
  id: "{title} {label}, tidak lagi dalam prakiraan (bukan pernyataan aman): {zones}"
  en: "{title} {label}, no longer in the forecast (not an all-clear): {zones}"
cap.threat_passed:
  id: "Ancaman tsunami telah berlalu hanya di wilayah ini. Peringatan masih berlaku di wilayah lain."
  en: "The tsunami threat has passed in these areas only. The warning is still in force elsewhere."
cap.indian_ocean:
  id: "Samudera Hindia dan pesisirnya"
  en: "Areas within and bordering the Indian Ocean"
cap.ask_national_centre:
  id: "Ikuti arahan pusat peringatan tsunami nasional dan pemerintah setempat."
  en: "Follow the advice of your national tsunami warning centre and local authorities."

# CAP: a danger that the message does not end. These headlines go before the message's own, so keep them short.
cap.other_warning_headline:
  id: "PERINGATAN TSUNAMI LAIN MASIH BERLAKU."
  en: "ANOTHER TSUNAMI WARNING IS IN FORCE."
cap.other_threat_headline:
  id: "ANCAMAN TSUNAMI LAIN MASIH BERLAKU."
  en: "ANOTHER TSUNAMI THREAT IS IN FORCE."
cap.other_evaluation_headline:
  id: "GEMPA LAIN SEDANG DIEVALUASI."
  en: "ANOTHER EARTHQUAKE IS BEING EVALUATED."
cap.own_evaluation_headline:
  id: "UNTUK INDONESIA MASIH DIEVALUASI."
  en: "STILL BEING EVALUATED FOR INDONESIA."
cap.own_evaluation:
  id: "PERHATIAN: potensi TSUNAMI gempa ini bagi Indonesia sedang dievaluasi"
  en: "ATTENTION: this earthquake's TSUNAMI potential for Indonesia is being evaluated"
cap.await_other_verdict:
  id: "Ini bukan pernyataan aman untuk gempa lain yang sedang dievaluasi. Ikuti informasi tentang gempa itu."
  en: "This is no all-clear for the other earthquake that is being evaluated. Follow the information on that one."
cap.follow_other_warning:
  id: "Di wilayah ini, tetap ikuti peringatan yang masih berlaku."
  en: "In these areas, keep following the warning that is still in force."

# CAP: the names of a message's maps.
cap.map_card:
  id: "Peta Peringatan"
  en: "Warning Map"
cap.map_epicentre:
  id: "Peta Episenter"
  en: "Epicenter Map"
cap.map_travel_time:
  id: "Peta Waktu Tiba Tsunami"
  en: "Tsunami Travel Time Map"
cap.map_wave_height:
  id: "Peta Tinggi Gelombang Tsunami"
  en: "Tsunami Wave Height Map"

# CAP: the Atom and RSS feeds. The last two stand in an entry whose message has been replaced.
cap.feed_title:
  id: "Gempabumi dan tsunami, {agency}"
  en: "Earthquakes and tsunamis, {agency}"
cap.feed_subtitle:
  id: "Pesan CAP 1.2. Peringatan yang masih berlaku berada paling atas."
  en: "CAP 1.2 messages. Warnings in force come first."
cap.superseded:
  id: "[SUDAH DIGANTI]"
  en: "[SUPERSEDED]"
cap.read_the_latest:
  id: "Pesan ini tidak berlaku lagi. Baca pesan terbaru."
  en: "This message no longer applies. Read the latest."
