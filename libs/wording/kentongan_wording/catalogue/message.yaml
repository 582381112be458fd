# In place of the middle of an SMS that is too long. A letter outside the GSM alphabet halves what that SMS can hold.
message.text_cut:
  id: "... (TEKS DIPOTONG, DAFTAR TIDAK LENGKAP) ..."
  en: "... (TEXT CUT, LIST INCOMPLETE) ..."

# At the foot of each page of a fax. If it comes to over 38 Latin letters, the page shows only its figures: 2/6.
message.page_number:
  id: "Halaman {page} dari {pages}"
  en: "Page {page} of {pages}"

# Above and below each part of a long GTS bulletin. If it comes to over 64 letters, the part shows only its figures: 1/3.
message.part_number:
  id: "BAGIAN {part} DARI {parts}"
  en: "PART {part} OF {parts}"
