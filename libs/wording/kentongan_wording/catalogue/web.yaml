# "Is my coast warned?" on the site: the question, and the credits for its data.
site.finder_heading:
  id: "Apakah pantai saya terancam?"
  en: "Is my coast warned?"
site.finder_hint:
  id: "Nama daerah"
  en: "Town or district"
site.finder_locate:
  id: "Lokasi saya"
  en: "My location"
site.finder_private:
  id: "Nama dan lokasi tidak dikirim dari perangkat Anda."
  en: "Neither the name nor the location leaves your device."
site.finder_no_script:
  id: "Cari kabupaten atau kota Anda dalam daftar di bawah. Tidak tercantum bukan berarti aman."
  en: "Look for your district in the lists below. Not being listed does not mean that you are safe."
site.credits:
  id: "Letak zona menurut namanya adalah perkiraan. Nama tempat: GeoNames (CC BY 4.0). Garis pantai: GSHHG. Wilayah: BIG dan Kemendagri."
  en: "Zones placed by their names are approximate. Place names: GeoNames (CC BY 4.0). Shoreline: GSHHG. Districts: BIG and Kemendagri."

# The answer for a place that a warning lists, on the site and for a display's home district.
site.answer_highest:
  id: "Status tertinggi di provinsi ini"
  en: "Highest level in this province"
site.answer_first_arrival:
  id: "Perkiraan tiba paling awal"
  en: "Earliest estimated arrival"
site.answer_no_arrival:
  id: "Waktu tiba tidak dapat diperkirakan. Jangan menunggu."
  en: "No arrival time can be given. Do not wait."
site.answer_zone:
  id: "Zona: {name}"
  en: "Zone: {name}"
site.answer_approximate:
  id: "Letak zona adalah perkiraan, menurut namanya."
  en: "Zones are placed by their names, which is approximate."
site.answer_unplaced:
  id: "Ada zona yang letaknya tidak diketahui, sehingga berlaku untuk seluruh provinsinya."
  en: "A zone could not be placed, so it counts for its whole province."

# The answer for any other place. None of these may read as an all-clear.
site.answer_not_listed:
  id: "Tidak tercantum, tetapi peringatan sedang berlaku"
  en: "Not listed, but a warning is in force"
site.answer_inland:
  id: "Tidak berpantai laut, tetapi peringatan sedang berlaku"
  en: "No sea coast here, but a warning is in force"
site.answer_stay_alert:
  id: "Ini bukan pernyataan aman: daftar dapat berubah. Jauhi pantai dan tepian sungai, dan ikuti arahan petugas."
  en: "This is not an all-clear: the list can change. Keep off beaches and river banks, and follow the authorities."
site.answer_neighbours:
  id: "Pantai lain di {province} berada dalam peringatan."
  en: "Other coasts of {province} are warned."
site.answer_warning_in_force:
  id: "Peringatan sedang berlaku. Jika berada di dekat laut, jauhi pantai."
  en: "A warning is in force. If you are near the sea, move away from the coast."
site.answer_regional:
  id: "Ada kemungkinan tsunami di Samudera Hindia. Peringatan untuk Indonesia dapat menyusul"
  en: "An Indian Ocean tsunami is possible. A warning for Indonesia may follow"
site.answer_cannot_tell:
  id: "Status tempat ini tidak dapat dipastikan"
  en: "We cannot tell for this place"
site.answer_unsure:
  id: "Informasi ini mungkin sudah usang. Ikuti radio, sirene dan petugas setempat."
  en: "This may be out of date. Follow the radio, the sirens and the local authorities."
site.answer_unshown:
  id: "Ada peringatan yang berlaku, tetapi zonanya tidak dapat ditampilkan di sini"
  en: "A warning whose zones cannot be shown here is in force"
site.answer_nowhere:
  id: "Letak zona peringatan ini tidak diketahui, dan mungkin di daerah Anda: {zones}"
  en: "These warned zones could not be placed, and may be yours: {zones}"

# When the name or the position gives no place.
site.finder_closest:
  id: "Nama yang paling mirip. Pastikan ini tempat Anda:"
  en: "The closest names. Check that it is your place:"
site.finder_not_found:
  id: "Nama itu tidak ditemukan"
  en: "That name was not found"
site.finder_try_district:
  id: "Ini bukan berarti aman. Coba nama kabupaten atau provinsi."
  en: "This does not mean that you are safe. Try the district or the province."
site.finder_loading:
  id: "Memuat daftar tempat… Jangan menunggu: baca juga informasi di bawah."
  en: "Loading the places… Do not wait for it: read on below."
site.finder_no_file:
  id: "Daftar tempat gagal dimuat"
  en: "The places could not be loaded"
site.finder_read_list:
  id: "Ini bukan berarti aman. Baca informasi di bawah, atau coba lagi."
  en: "This does not mean that you are safe. Read on below, or try again."
site.finder_locating:
  id: "Mencari lokasi Anda… Anda juga dapat mengetik nama tempat."
  en: "Finding your location… You can also type a name."
site.finder_no_position:
  id: "Lokasi Anda tidak dapat dibaca"
  en: "Your location could not be read"
site.finder_type_name:
  id: "Ketik nama kota atau kabupaten Anda."
  en: "Type the name of your town or district."
site.finder_vague:
  id: "Lokasi Anda dapat meleset {km} km"
  en: "Your location may be out by {km} km"
site.finder_distance:
  id: "pantainya sekitar {km} km dari Anda"
  en: "its coast is about {km} km from you"
site.finder_not_at_coast:
  id: "Ini pantai Indonesia terdekat yang kami kenal, belum tentu pantai Anda."
  en: "This is the nearest Indonesian coast that we know, and may not be yours."
site.finder_far:
  id: "Anda lebih dari {km} km dari pantai Indonesia"
  en: "You are over {km} km from Indonesia's coast"
site.finder_only_indonesia:
  id: "Di luar negeri atau di laut, ikuti peringatan pihak berwenang setempat."
  en: "Abroad or at sea, follow the warnings of the authorities there."

# A display's home district.
wrs.time_left:
  id: "Sisa waktu, perkiraan"
  en: "Estimated time left"
wrs.due:
  id: "GELOMBANG DAPAT TIBA KAPAN SAJA. BAHAYA BELUM BERAKHIR."
  en: "WAVES MAY ARRIVE AT ANY MOMENT. THE DANGER IS NOT OVER."
wrs.home_unknown:
  id: "home={name} bukan nama atau kode satu kabupaten/kota. Semua peringatan tetap tampil."
  en: "home={name} is not the name or code of one district. All warnings still appear."
wrs.home_choices:
  id: "Coba {choices}."
  en: "Try {choices}."
wrs.home_no_file:
  id: "Daerah layar ini belum dapat dimuat; dicoba lagi. Semua peringatan tetap tampil."
  en: "This display's home district could not be loaded; trying again. All warnings still appear."
