# The console's words: English, then Indonesian. A name in braces is filled in.

# Every page
min h d: mnt jam hari
ago: lalu
Skip to the content: Langsung ke isi
Tabs: Tab
Overview: Ringkasan
Communication test: Tes Komunikasi
Inbox: Kotak Masuk
viewer: pemantau
Sign out: Keluar
NO CONNECTION. This screen is out of date.: KONEKSI TERPUTUS. Layar ini tidak mutakhir.
Silence: Senyapkan
"Sound is off: turn it on": "Suara mati: nyalakan"
TEST: TES
LIVE: NYATA
"TEST: only those who take tests get anything from here": "TES: kiriman dari sini hanya sampai ke penerima tes"
IN FORCE: BERLAKU
No warning in force: Tidak ada peringatan yang berlaku
Draft waiting: Konsep menunggu
"The router does not answer: alarms, warnings and drafts are unknown": "Router tidak menjawab: alarm, peringatan dan konsep tidak diketahui"
Fault: Gangguan
All healthy: Semua normal
"{service} does not answer.": "{service} tidak menjawab."
All: Semua
Nothing.: Tidak ada.
Older: Lebih lama
More: Berikutnya
Back to the start: Kembali ke awal
Cancel: Batal
optional: opsional
"{count} s": "{count} dtk"
"{count} min": "{count} mnt"

# Signing in, and faults
Sign in: Masuk
Duty console: Konsol diseminasi
User: Pengguna
Password: Kata sandi
Duty group: Kelompok dinas
No user is configured. Add one under console.users.: Belum ada pengguna. Tambahkan di console.users.
The name or the password is wrong.: Nama atau kata sandi salah.
Choose a duty group that you belong to.: Pilih kelompok dinas Anda.
Too many attempts. Try again in {seconds} s.: Terlalu banyak percobaan. Coba lagi dalam {seconds} detik.
The browser did not return the console's cookie. Try again, and use an https address.: Peramban tidak mengembalikan kuki konsol. Coba lagi, dan gunakan alamat https.
Not done: Tidak dilaksanakan
To the overview: Ke ringkasan
It is not on record.: Tidak tercatat.
The form is too large.: Formulir terlalu besar.
This form did not come from the console. Nothing was done.: Formulir ini bukan dari konsol. Tidak ada yang dilaksanakan.
A viewer can look, but change nothing.: Pemantau hanya dapat melihat, tidak dapat mengubah.
You are signed out, and nothing was done. Sign in again.: Anda sudah keluar, dan tidak ada yang dilaksanakan. Masuk kembali.
The link is incomplete. Start again from a tab.: Tautan tidak lengkap. Ulangi dari salah satu tab.
The link does not say whether this is live or a test. Start again from a tab.: Tautan tidak menyebut nyata atau tes. Ulangi dari salah satu tab.
The link names no event. Start again from a tab.: Tautan tidak menyebut kejadian. Ulangi dari salah satu tab.
A service that this page needs does not answer.: Layanan yang diperlukan halaman ini tidak menjawab.
Only the sandbox has an inbox.: Kotak masuk hanya ada di sandbox.
The map could not be drawn.: Peta tidak dapat digambar.
A service did not answer, so it is not known whether your order was carried out.: Sebuah layanan tidak menjawab, jadi tidak diketahui apakah perintah Anda sudah dilaksanakan.

# An outage, and the standby site
The database cannot be used: Basis data tidak dapat digunakan
Reports are still accepted and kept.: Laporan tetap diterima dan disimpan.
It is not known whether reports are still accepted.: Tidak diketahui apakah laporan masih diterima.
Nothing is decided or sent from this site until the database is back.: Tidak ada yang diputuskan atau dikirim dari situs ini sampai basis data pulih.
The console cannot use its database: Konsol tidak dapat menggunakan basis datanya
The router can use its own, and still decides. Do not rely on this screen until the database is back.: Router dapat menggunakan basis datanya sendiri dan tetap memutuskan. Jangan andalkan layar ini sampai basis data pulih.
A threat is waiting: Ada ancaman yang menunggu
A POSSIBLE TSUNAMI THREAT IS WAITING. This site has sent nothing for that report. Read it in SeisComP or TOAST.: ADA POTENSI ANCAMAN TSUNAMI YANG MENUNGGU. Situs ini belum mengirim apa pun untuk laporan itu. Baca laporannya di SeisComP atau TOAST.
"Accepted and not decided: {count}. The longest wait is {seconds} s.": "Diterima dan belum diputuskan: {count}. Yang terlama sudah menunggu {seconds} detik."
No accepted threat is known to be waiting. Keep watching SeisComP and TOAST.: Sejauh yang diketahui, tidak ada ancaman yang menunggu. Tetap pantau SeisComP dan TOAST.
It is not known whether a threat is waiting. Look at SeisComP and TOAST.: Tidak diketahui apakah ada ancaman yang menunggu. Periksa SeisComP dan TOAST.
Call the SRE now.: Hubungi SRE sekarang.
To warn, use the standby site or the manual procedure.: Untuk mengirim peringatan, gunakan situs cadangan atau prosedur manual.
To warn, use the main site or the manual procedure.: Untuk mengirim peringatan, gunakan situs utama atau prosedur manual.
This page recovers by itself.: Halaman ini akan pulih sendiri.
Alarms, warnings and drafts are unknown: Alarm, peringatan dan konsep tidak diketahui
No warning is on record, but one may be due: Tidak ada peringatan yang tercatat, tetapi mungkin ada yang seharusnya terbit
If you were signed in, you still are.: Jika tadi sudah masuk, Anda tidak perlu masuk lagi.
Nobody can sign in until the database is back.: Tidak ada yang dapat masuk sampai basis data pulih.
It is not known whether your order was carried out.: Tidak diketahui apakah perintah Anda sudah dilaksanakan.
It may still go out.: Perintah itu masih mungkin terkirim.
"What you typed is kept. When the database is back, try again: the same order is never sent twice.": "Isian Anda tetap ada. Setelah basis data pulih, coba lagi: perintah yang sama tidak pernah dikirim dua kali."
STANDBY SITE: SITUS CADANGAN
It sends a bulletin only when the main site has not confirmed sending it.: Buletin dikirim dari sini hanya jika situs utama belum memastikan pengirimannya.

# The overview and health
Tsunami warning in force: Peringatan dini tsunami berlaku
Indian Ocean threat in force: Ancaman di Samudra Hindia berlaku
Non-tectonic warning in force: Peringatan non-tektonik berlaku
It is not known whether a warning is in force: Tidak diketahui apakah ada peringatan yang berlaku
If SeisComP or TOAST is down, enter the event by hand.: Jika SeisComP atau TOAST terganggu, masukkan kejadian secara manual.
Last sent: Terakhir dikirim
The whole log: Seluruh log
Nothing has been sent yet.: Belum ada yang dikirim.
No draft is waiting: Tidak ada konsep yang menunggu
Approved by {names}. A second officer must release it.: Disetujui {names}. Petugas kedua harus merilisnya.
Something is wrong: Ada gangguan
Every source and channel is healthy: Semua sumber dan moda normal
Details: Rincian
For your attention: Perlu perhatian
last 12 hours: 12 jam terakhir
Health: Kondisi sistem
Sources: Sumber
Core: Inti
Channels: Moda
Router: Router
Formatter: Penyusun teks
Audit log: Log audit
Console: Konsol
ready: siap
database: basis data
decisions: keputusan
main site: situs utama
catch-up: pemulihan data
certificate: sertifikat
closing timers: pewaktu pengakhiran
endpoints: alamat tujuan
endpoint secrets: kunci alamat tujuan
signing: tanda tangan
warnings: peringatan
canary: pesan uji jalur
queue: antrean
subscribers: daftar penerima
templates: templat
spool folder: folder masukan
console users: pengguna konsol
console levels: status ancaman
rules: aturan
levels: status ancaman
targets: target
pages: halaman
feeds: umpan

# Alarms and their answers
Open alarms: Alarm terbuka
A gauge is above the warning: Observasi melebihi peringatan
No forecast: Belum ada prakiraan
A threat without an earthquake: Ancaman tanpa parameter gempa
The forecast is outdated: Prakiraan sudah usang
The earthquake has changed: Parameter gempa berubah
A threat after the end: Ancaman setelah pengakhiran
A late report: Laporan terlambat
Possibly one earthquake: Mungkin gempa yang sama
A warning went out: Peringatan telah terbit
A report was refused: Laporan ditolak
An implausible value: Nilai tidak wajar
The sources disagree: Sumber tidak sejalan
A zone cannot be placed: Lokasi zona tidak dikenali
A setting is probably wrong: Ada pengaturan yang mungkin salah
Restored after the database lost data: Dipulihkan setelah basis data kehilangan data
Less pressing alarms follow when these are closed.: Alarm yang kurang mendesak menyusul setelah ini ditutup.
alarm raised: alarm muncul
alarm changed: alarm berubah
alarm resolved: alarm teratasi
alarm dismissed: alarm ditutup
alarm dismissed by {name}: alarm ditutup oleh {name}
Dismiss: Tutup alarm
The alarm is closed.: Alarm sudah ditutup.
The alarm has changed, so it is still open. Read it again.: Isi alarm berubah, jadi masih terbuka. Baca kembali.
This closes the alarm: Ini menutup alarm
Open the event: Buka kejadian
Open the draft: Buka konsep
Awaiting verdict: Sedang dievaluasi
Confirm no threat: Pastikan tidak ada ancaman
Confirm that there is no threat: Pastikan tidak ada ancaman
It holds for the Indian Ocean too (TSP): Berlaku juga untuk Samudra Hindia (TSP)
Your word takes the place of a forecast.: Pernyataan Anda menggantikan prakiraan.
You confirm that this earthquake threatens no coast of Indonesia.: Anda memastikan gempa ini tidak mengancam pantai Indonesia.
You confirm that this earthquake threatens no coast of Indonesia or of the Indian Ocean.: Anda memastikan gempa ini tidak mengancam pantai Indonesia maupun Samudra Hindia.
The Indian Ocean too: Samudra Hindia juga
Indonesia only: Hanya Indonesia
This event has no solution yet. Enter the earthquake first.: Kejadian ini belum memiliki parameter. Masukkan parameter gempanya dahulu.
Merge the two: Gabungkan keduanya
Merge two events: Gabungkan dua kejadian
Merge events: Gabungkan kejadian
The same earthquake as: Gempa yang sama dengan
No other earthquake is on record.: Tidak ada gempa lain yang tercatat.
The event with the graver bulletin keeps its id. A merge cannot be undone.: ID yang dipakai adalah milik kejadian dengan buletin terberat. Penggabungan tidak dapat dibatalkan.
keeps its id: ID yang dipakai
They are {seconds} s and {km} km apart.: Selisihnya {seconds} dtk dan {km} km.
merged: digabungkan
Merged into this event: Digabungkan ke kejadian ini
It was merged into: Sudah digabungkan ke
Correct or strike a reading: Perbaiki atau coret observasi
Correct a gauge reading: Perbaiki observasi muka laut
Strike a gauge reading: Coret observasi muka laut
For a wrong station or time, strike the reading and enter it again.: Jika stasiun atau waktunya salah, coret observasinya lalu masukkan lagi.
The right height (m): Tinggi yang benar (m)
Correct: Perbaiki
Strike: Coret
struck: dicoret
No reading is in hand.: Belum ada observasi.

# An event
Events: Kejadian
Tests: Tes
No event yet. A new one appears here by itself.: Belum ada kejadian. Kejadian baru akan muncul sendiri di sini.
No test has been run yet. Start a drill, or enter a test by hand.: Belum ada tes. Mulai latihan, atau masukkan tes secara manual.
This event is not on record yet.: Kejadian ini belum tercatat.
Origin time: Waktu kejadian
Position: Posisi
Depth: Kedalaman
Map: Peta
areas: wilayah
regional zones: zona regional
Earthquake information: Info gempa
First warning: Peringatan pertama
Update: Pemutakhiran
Sea level: Muka air laut
End: Pengakhiran
No threat: Tidak ada ancaman
Potential threat: Potensi ancaman
Confirmed threat: Ancaman terkonfirmasi
Qualitative: Kualitatif
Retraction: Ralat
Correction: Pencabutan
Bulletin (draft): Bulletin (konsep)
draft: konsep
Draft, not sent: Konsep, belum dikirim
Issued {time}: Diterbitkan {time}
by {name}: oleh {name}
This is not the latest.: Ini bukan yang terbaru.
Show {label}: Tampilkan {label}
"{product} has sent nothing of this event": "{product} belum mengirim apa pun untuk kejadian ini"
Why each product is or is not due: Alasan tiap produk terbit atau tidak
Short text: Pesan pendek
Long text: Pesan panjang
Public bulletin: Buletin publik
Exchange bulletin: Buletin pertukaran
"{characters} characters · {parts} SMS": "{characters} karakter · {parts} SMS"
"Whoever has not been sent the current zones and levels first gets ({parts} SMS):": "Yang belum menerima zona dan status terkini lebih dulu dikirimi ({parts} SMS):"
This PD-3 revises the warning, so its short text lists provinces and no gauges.: PD-3 ini memutakhirkan peringatan, jadi pesan pendeknya memuat provinsi dan bukan observasi.
No longer in the forecast: Tidak lagi dalam prakiraan
Corrected gauges: Observasi yang diperbaiki
It also succeeds the bulletins of: Juga menggantikan buletin dari
It covers: Mencakup
Deliveries: Pengiriman
Each recipient: Tiap penerima
No delivery is on record yet.: Belum ada pengiriman yang tercatat.
"{count} not reached": "{count} tidak terjangkau"
"{count} waiting": "{count} menunggu"
Issued. The deliveries appear below as they are made.: Sudah diterbitkan. Pengiriman tampil di bawah begitu terlaksana.
It is held as a draft, and has not gone out.: Ditahan sebagai konsep, dan belum dikirim.
It is on record. No new bulletin was due.: Sudah tercatat. Tidak ada buletin baru yang terbit.
It is being sent again to those not reached.: Sedang dikirim ulang kepada yang tidak terjangkau.
The drill has started.: Latihan dimulai.
The drill is stopped, and its test warnings are being ended.: Latihan dihentikan, dan peringatan tesnya sedang diakhiri.

# Actions
By hand: Input manual
A test by hand: Tes manual
New earthquake: Gempa baru
New forecast: Prakiraan baru
New non-tectonic event: Kejadian non-tektonik baru
Correct the earthquake: Perbaiki parameter
Enter a forecast: Masukkan prakiraan
Correct the report: Perbaiki laporan
Release {label}…: Rilis {label}…
Discard…: Buang…
Enter or correct an earthquake: Masukkan atau perbaiki parameter gempa
Enter or correct a forecast: Masukkan atau perbaiki prakiraan tsunami
Enter gauge readings: Masukkan observasi muka laut
Report a non-tectonic event: Laporkan kejadian non-tektonik
End the warning: Akhiri peringatan
Retract the event: Cabut kejadian
Release the draft: Rilis konsep
Discard the draft: Buang konsep
Resend to those not reached: Kirim ulang ke yang tidak terjangkau
A new event: Kejadian baru
People will go back to the coast. An end within two hours of the last wave needs its reason.: Masyarakat akan kembali ke pantai. Pengakhiran dalam dua jam sejak gelombang terakhir memerlukan alasan.
"For a false or mistaken event: everyone who was told gets a correction. A warning needs a reason.": "Untuk kejadian palsu atau keliru: semua yang sudah dikabari menerima ralat. Peringatan memerlukan alasan."

# Fields
Times are in: Waktu dalam
Earthquake: Gempa bumi
Magnitude: Magnitudo
Magnitude type: Jenis magnitudo
Depth (km): Kedalaman (km)
Latitude: Lintang
Longitude: Bujur
South is negative: Selatan negatif
West is negative: Barat negatif
08:43:58, or with its date: 08:43:58, atau dengan tanggal
Region: Wilayah
National zones (NTWC): Zona nasional (NTWC)
Regional zones (TSP): Zona regional (TSP)
These zones are under threat: Zona berikut terancam
"Not assessed: keep what is in hand": "Tidak dinilai: pertahankan data yang ada"
This list replaces the last one. Give each zone a level or a height; of the two, the worse counts.: Daftar ini menggantikan yang terakhir. Isi status atau ketinggian tiap zona; dari keduanya, yang lebih berat berlaku.
T2 is the first wave of 0.5 m on the beach, and T4 the last.: T2 adalah gelombang 0,5 m pertama di pantai, dan T4 yang terakhir.
Province: Provinsi
Country: Negara
Location: Lokasi
Arrival: Waktu tiba
Level: Status
Height (m): Tinggi (m)
Gauge readings: Observasi muka air laut
Find a station by its name, district or country. For one that is not on the list, type its position.: Cari stasiun menurut nama, kabupaten atau negaranya. Untuk stasiun di luar daftar, ketik posisinya.
Station: Stasiun
Time: Waktu
Source: Sumber
Kind: Jenis
Name: Nama
volcano: gunung api
landslide: longsor
meteorological: meteorologis
meteorite: meteorit
unknown: tidak diketahui
Areas to warn: Wilayah yang diperingatkan
What was seen: Yang teramati
Also tell the Indian Ocean's centres (TSP): Kabari juga pusat peringatan Samudra Hindia (TSP)
Reason: Alasan
Row {number}: Baris {number}
Empty row {number}: Kosongkan baris {number}
More rows: Tambah baris
Show what would go out: Tampilkan yang akan dikirim
Nothing is sent before you confirm.: Tidak ada yang dikirim sebelum Anda mengonfirmasi.

# Picking zones, and their map
Add a district, a town or a whole province: Tambah kabupaten, kota atau satu provinsi
Add every coast within (km of the epicentre): Tambah semua pantai dalam radius (km dari episenter)
Add: Tambah
"the whole province, districts on the coast: {count}": seluruh provinsi, {count} kabupaten/kota pesisir
no coast: tidak berpantai
No coast is within {km} km.: Tidak ada pantai dalam radius {km} km.
Type the distance, and the position of the earthquake.: Ketik jaraknya, dan posisi gempanya.
The list of places did not load. Try again, or type the zones in the rows.: Daftar tempat gagal dimuat. Coba lagi, atau ketik zona pada barisnya.
"Added and selected: {count}.": "Ditambahkan dan dipilih: {count}."
"Already in the list: {count}.": "Sudah ada dalam daftar: {count}."
"Removed: {count}.": "Dihapus: {count}."
"{count} of {all} selected": "{count} dari {all} dipilih"
The selected zones: Zona yang dipilih
Select all: Pilih semua
Select row {number}: Pilih baris {number}
Select the incomplete: Pilih yang belum lengkap
Select those too: Pilih itu juga
Undo: Urungkan
Arrival of the selected: Waktu tiba yang dipilih
Remove the selected: Hapus yang dipilih
"Rows that also have a height: {count}. Of a level and a height, the worse counts.": "Baris yang juga berisi ketinggian: {count}. Dari status dan ketinggian, yang lebih berat berlaku."
Map of the zones: Peta zona
Zoom in: Perbesar
Zoom out: Perkecil
Show all the zones: Tampilkan semua zona
Click a coast to add it. Shift and drag takes all in a box.: Klik pantai untuk menambahkannya. Shift dan seret mengambil semua dalam kotak.
The districts' coasts are approximate.: Batas pantai kabupaten/kota adalah perkiraan.
Its rows are selected below, with the reading's time as their arrival. Consider the neighbouring coasts too.: Barisnya dipilih di bawah, dengan waktu observasi sebagai waktu tiba. Pertimbangkan juga pantai di sekitarnya.
It has that level or a worse one already, so nothing was changed.: Statusnya sudah sama atau lebih berat, jadi tidak ada yang diubah.
No zone was filled in for the gauge. Its reading may have been struck.: Tidak ada zona yang diisikan untuk stasiun itu. Observasinya mungkin sudah dicoret.
The coast that is warned: Pantai yang diperingatkan
Cannot be placed: Lokasi tidak dikenali
Each is still warned, and reaches its whole province. To narrow it, change it and pick its district.: Zona itu tetap diperingatkan, dan menjangkau seluruh provinsinya. Untuk mempersempit, ubah dan pilih kabupaten/kotanya.
"Cannot be placed: it reaches all of {province}": "Lokasi tidak dikenali: menjangkau seluruh {province}"
Cannot be placed, and its province is not known: Lokasi dan provinsinya tidak dikenali
A part of the coast of {districts}: Sebagian pantai {districts}
Its own outline: Poligonnya sendiri

# A pasted table
Paste a table, from a spreadsheet or a bulletin: Tempel tabel, dari lembar kerja atau buletin
Read the table: Baca tabel
The table does not say which time zone its times are in. Choose it.: Tabel tidak menyebut zona waktunya. Pilih zona waktunya.
No zone was found in this. Mend it, or empty the box.: Tidak ada zona yang ditemukan di sini. Perbaiki, atau kosongkan kotak ini.
These lines were not read. Mend them, or empty the box.: Baris-baris ini tidak terbaca. Perbaiki, atau kosongkan kotak ini.
"From the table: {added} added, {updated} updated.": "Dari tabel: {added} ditambahkan, {updated} diperbarui."
Its times were read as {theirs}, and stand below in {ours}.: Waktunya dibaca sebagai {theirs}, dan ditulis di bawah dalam {ours}.
"Rows that still need a level or an arrival: {count}.": "Baris yang masih perlu status atau waktu tiba: {count}."
"Correct the marked fields, from these lines: {lines}.": "Perbaiki kolom yang ditandai, dari baris teks: {lines}."
Line {number}: Baris teks {number}
Columns not read: Kolom yang tidak dibaca
"Lines of other text, passed over: {count}": "Baris teks lain yang dilewati: {count}"
It does not read as a zone.: Tidak terbaca sebagai zona.
It names no zone.: Tidak menyebut zona.
It has more cells than the headings.: Selnya lebih banyak daripada judul kolom.
It is not clear which cell is which. Add headings.: Isi tiap sel tidak jelas. Tambahkan judul kolom.
It is not clear whether {value} is a time or a height. Add headings.: Tidak jelas apakah {value} waktu atau ketinggian. Tambahkan judul kolom.
A forecast has at most {most} zones.: Prakiraan memuat paling banyak {most} zona.

# What is wrong in a form
Nothing was sent. Correct the marked fields.: Tidak ada yang dikirim. Perbaiki kolom yang ditandai.
"Nothing was sent: {cause}. Try again.": "Tidak ada yang dikirim: {cause}. Coba lagi."
Fill this in.: Wajib diisi.
Choose one.: Pilih salah satu.
Fill in at least one row.: Isi sedikitnya satu baris.
At most {most} characters.: Paling banyak {most} karakter.
Write a number, such as 7.5.: Tulis angka, misalnya 7,5.
Must be from {low} to {high}.: Harus antara {low} dan {high}.
Write it like 08:43:58 or 2025-10-10 08:43:58.: Tulis seperti 08:43:58 atau 2025-10-10 08:43:58.
Write it like 2025-10-10.: Tulis seperti 2025-10-10.
That is in the future. Check the time zone.: Waktu itu belum terjadi. Periksa zona waktunya.
That is before the origin, {time}. Check the time zone.: Waktu itu sebelum kejadian, {time}. Periksa zona waktunya.
That is before {other}.: Waktu itu sebelum {other}.
You typed zones. Choose these zones, or empty their rows.: Anda mengetik zona. Pilih zona berikut, atau kosongkan barisnya.
This station is not on the list, so type its position.: Stasiun ini tidak ada dalam daftar; ketik posisinya.
The list has {value}. Leave this empty.: Dalam daftar tertulis {value}. Kosongkan kolom ini.
Choose a level from the list.: Pilih status dari daftar.
A row above has this name for other districts. Remove one.: Baris di atas memakai nama ini untuk kabupaten/kota lain. Hapus salah satu.
Give a level or a height.: Isi status atau ketinggian.
The warning is still in force, so say why.: Peringatan masih berlaku, jadi tuliskan alasannya.
Tick the box to send the test.: Centang kotak untuk mengirim tes.
That is not the word. Nothing was sent.: Ketikan tidak sesuai. Tidak ada yang dikirim.

# The confirmation
Confirm: Konfirmasi
Recipients: Penerima
This ends the warning. People will go back to the coast.: Ini mengakhiri peringatan. Masyarakat akan kembali ke pantai.
"This joins an event that is already known, and makes no second one:": "Ini digabungkan ke kejadian yang sudah ada, dan tidak membuat kejadian kedua:"
Is this right?: Apakah ini benar?
I have checked, and it is right: Sudah saya periksa, dan memang benar
Tick the box if these are right, or change them. Nothing was sent.: Centang kotak jika memang benar, atau ubah isiannya. Tidak ada yang dikirim.
"{station}: {height} m is far above the forecast's {forecast} m. Is it in metres?": "{station}: {height} m jauh di atas prakiraan {forecast} m. Apakah satuannya meter?"
"{station}: {height} m, though no forecast in hand has a wave. Is it in metres?": "{station}: {height} m, padahal tidak ada prakiraan gelombang. Apakah satuannya meter?"
"{station} measured {height} m. Is there really no threat?": "{station} mengukur {height} m. Benarkah tidak ada ancaman?"
The wave would arrive before the earthquake in {zones}. Check the time zone.: Gelombang tiba sebelum gempanya di {zones}. Periksa zona waktunya.
The wave would arrive over {hours} hours after the earthquake in {zones}. Check the time zone.: Gelombang tiba lebih dari {hours} jam setelah gempa di {zones}. Periksa zona waktunya.
"Not a known province: {names}. Check the spelling.": "Provinsi tidak dikenal: {names}. Periksa ejaannya."
Does not go out: Tidak dikirim
No bulletin would go out.: Tidak ada buletin yang akan dikirim.
A channel with a question mark could not be counted.: Moda bertanda tanya tidak dapat dihitung.
This is a test. Only those who take tests get it.: Ini tes. Hanya penerima tes yang mendapatkannya.
This is real, and goes out to the public. Type {word}: Ini nyata, dan dikirim ke masyarakat. Ketik {word}
This is a real event. Type {word}: Ini kejadian nyata. Ketik {word}
Send the test: Kirim tes
Send LIVE now: Kirim NYATA sekarang
Carry it out: Laksanakan
Change: Ubah
Give a reason: Beri alasan
The event changed while you were reading, and your order was not sent. This is what it would do now.: Kejadian berubah saat Anda membaca, dan perintah Anda tidak dikirim. Inilah akibatnya sekarang.
No answer: Tidak ada jawaban
The router did not answer, so it is not known whether your order was carried out.: Router tidak menjawab, sehingga tidak diketahui apakah perintah Anda terlaksana.
"Try again: the same order is never sent twice.": "Coba lagi: perintah yang sama tidak pernah dikirim dua kali."
Try again: Coba lagi

# Drills
Drills: Latihan
Start a drill: Mulai latihan
Start the drill: Mulai latihan ini
Stop the drill: Hentikan latihan
A real warning is in force. A drill now could confuse its recipients.: Ada peringatan nyata yang berlaku. Latihan sekarang dapat membingungkan penerimanya.
Speed: Kecepatan
until {time}: sampai {time}
Its first bulletins read like these. The later ones follow by themselves.: Buletin pertamanya berbunyi seperti ini. Yang berikutnya menyusul sendiri.
NTWC communication test: Tes komunikasi NTWC
AEIC communication test: Tes komunikasi AEIC
TSP communication test: Tes komunikasi TSP
InaTNT communication test: Tes komunikasi InaTNT
Mindanao, 10 October 2025: Mindanao, 10 Oktober 2025
Sumatra, 11 April 2012: Sumatra, 11 April 2012
PD-1 to PD-4, with made-up figures. The magnitude stays under 6.5, so AEIC and TSP send nothing.: PD-1 sampai PD-4 dengan angka rekaan. Magnitudonya di bawah 6,5, sehingga AEIC dan TSP tidak mengirim apa pun.
The AEIC example of BMKG's procedure. An earthquake of this size is also announced by NTWC and TSP.: Contoh AEIC dalam SOP BMKG. Gempa sebesar ini juga diumumkan oleh NTWC dan TSP.
Bulletins 1 to 4, with made-up figures. The source is far from Indonesia and under magnitude 8, so NTWC and AEIC send nothing.: Bulletin 1 sampai 4 dengan angka rekaan. Sumbernya jauh dari Indonesia dan di bawah magnitudo 8, sehingga NTWC dan AEIC tidak mengirim apa pun.
Tipe 3.1, 3.2 and 4, with made-up figures.: Tipe 3.1, 3.2 dan 4 dengan angka rekaan.
"The example of BMKG's procedure: PD-1, PD-3.1 and PD-4. The procedure does not give the times at which the reports were made.": "Contoh dalam SOP BMKG: PD-1, PD-3.1 dan PD-4. SOP tidak menyebut kapan laporannya dibuat."

# The log, the timeline and the inbox
Search: Cari
Product: Produk
Live or test: Nyata atau tes
Live: Nyata
Channel: Moda
From: Dari
To: Sampai
With failures: Ada kegagalan
Filter: Saring
Export CSV: Ekspor CSV
Nothing matches.: Tidak ada yang cocok.
The texts: Isi pesan
Recipient: Penerima
State: Status
Attempts and receipts: Percobaan dan tanda terima
attempt {number}: percobaan {number}
the provinces' text: pesan daftar provinsi
possibly twice: mungkin ganda
Timeline: Linimasa
Against the targets: Terhadap target
Bulletin: Buletin
Issued: Terbit
After the origin: Setelah kejadian
Target: Target
From report to first and last send: Dari laporan ke kiriman pertama dan terakhir
Reports and decisions: Laporan dan keputusan
officer {name}: petugas {name}
What the sandbox's receivers got: Yang diterima para penerima sandbox
Nothing has arrived yet.: Belum ada yang masuk.
Receivers: Penerima

# States, outcomes and causes, by their names in the messages
queued: antre
retrying: diulang
accepted: diterima penyedia
delivered: terkirim
acknowledged: dikonfirmasi
failed: gagal
expired: kedaluwarsa
superseded: digantikan
withheld: dicegah
issued: terbit
due: akan terbit
not due: tidak terbit
held: ditahan
waiting: menunggu
released: dirilis
discarded: dibuang
outdated: usang
ignored: diabaikan
refused: ditolak
met: tercapai
missed: terlewat
origin: parameter gempa
forecast: prakiraan
observations: observasi
ending: pengakhiran
retraction: pencabutan
anomaly: kejadian non-tektonik
release: rilis
discard: pembuangan konsep
resend: kirim ulang
withdrawal: penarikan
dismiss: penutupan alarm
no threat: tidak ada ancaman
merge: penggabungan
strike: pencoretan observasi
reject: dokumen ditolak
restore: dipulihkan dari bus
settings: pengaturan
timer: pewaktu
