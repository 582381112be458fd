# CAP: the parameter AreaAccuracy, which says where a shape is not the forecast's or the site's own.
cap.approximate_areas:
  id: "Batas wilayah merupakan perkiraan, mengikuti pantai kabupaten/kota."
  en: "The areas' outlines are approximate, and follow the districts' coasts."
cap.some_approximate_areas:
  id: "Batas wilayah berikut merupakan perkiraan, mengikuti pantai kabupaten/kota: {zones}"
  en: "These areas' outlines are approximate, and follow the districts' coasts: {zones}"
cap.unplaced_areas:
  id: "Letak wilayah berikut tidak dikenali, sehingga mencakup seluruh pantai provinsinya: {zones}"
  en: "These areas could not be placed, so each covers its province's whole coast: {zones}"
