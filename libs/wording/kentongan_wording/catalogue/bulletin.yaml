# Where an epicentre lies, as seen from a place: in every bulletin, and wherever a channel names the place.
place.bearing:
  id: "{km} km {direction} {place}"
  en: "{km} km {direction} {place}"
place.north:
  id: "Utara"
  en: "North"
place.north_east:
  id: "TimurLaut"
  en: "NorthEast"
place.east:
  id: "Timur"
  en: "East"
place.south_east:
  id: "Tenggara"
  en: "SouthEast"
place.south:
  id: "Selatan"
  en: "South"
place.south_west:
  id: "BaratDaya"
  en: "SouthWest"
place.west:
  id: "Barat"
  en: "West"
place.north_west:
  id: "BaratLaut"
  en: "NorthWest"

# In the bulletins and in CAP. {caution} is caution.other_warning; the advice is that of InaTNT's warnings.
caution.for_provinces:
  id: "{caution} di {provinces}"
  en: "{caution} for {provinces}"
advice.non_tectonic_for_governments:
  id: "Pemerintah Propinsi/Kab/Kota yang berada pada area terdampak diharapkan memperhatikan dan segera mengarahkan masyarakat untuk melakukan evakuasi."
  en: "Province/District/City governments in the affected areas are expected to pay attention to this warning and immediately guide their communities for evacuation."
