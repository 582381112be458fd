# At the top of an email that is so long that Gmail shows only its beginning.
message.may_be_clipped:
  id: "Email ini panjang. Jika terpotong, buka seluruh pesan: wilayah yang tidak terlihat mungkin terancam."
  en: "This email is long. If it is cut short, open the entire message: a place that is not shown may be under threat."

# In a warning's email, over the advice for each level.
message.levels_heading:
  id: "Yang harus dilakukan, menurut status wilayah"
  en: "What to do, by the level of your area"
