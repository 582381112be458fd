// Reduces a place's name to a key that its common spellings share.
"use strict";

const SAME_WORDS = new Map(
  Object.entries({
    kab: "kabupaten", regency: "kabupaten", kodya: "kota", kotamadya: "kota", city: "kota",
    prov: "provinsi", propinsi: "provinsi", province: "provinsi", kec: "kecamatan", district: "kecamatan",
    kep: "kepulauan", islands: "kepulauan", p: "pulau", island: "pulau", beach: "pantai", tg: "tanjung",
    sumatra: "sumatera", java: "jawa", celebes: "sulawesi", moluccas: "maluku",
  }),
); // prettier-ignore
const DIRECTIONS = new Map(
  Object.entries({
    north: "utara", south: "selatan", east: "timur", west: "barat", central: "tengah",
    southeast: "tenggara", southwest: "barat daya", highland: "pegunungan",
  }),
); // prettier-ignore
const KINDS = ["provinsi", "kabupaten", "kota", "kecamatan", "desa", "kepulauan", "pulau", "pantai"];
// Before 1972, j was today's y, so the two count as one letter.
const OLD_LETTERS = { oe: "u", dj: "j", tj: "c", ch: "kh", y: "j" };

// The name's words, in Indonesian and in its order: "West Aceh Regency" gives kabupaten, aceh, barat.
function wordsOf(name) {
  const plain = name
    .normalize("NFKD")
    .replace(/[\u0300-\u036f'’`]/g, "")
    .toLowerCase();
  const typed = plain.replace(/\bsouth[\s-]+(east|west)\b/, "south$1").match(/[\p{L}\d]+/gu) ?? [];
  const words = typed.filter((word) => !DIRECTIONS.has(word)).map((word) => SAME_WORDS.get(word) ?? word);
  if (/^(regency|city|province|district|islands?|beach)$/.test(typed[typed.length - 1])) words.unshift(words.pop());
  return words.concat(typed.filter((word) => DIRECTIONS.has(word)).map((word) => DIRECTIONS.get(word)));
}

function keyOfWords(words) {
  return words
    .join("")
    .replace(/oe|dj|tj|ch|y/g, (letters) => OLD_LETTERS[letters])
    .replace(/([a-z])\1+/g, "$1");
}

const keyOf = (name) => keyOfWords(wordsOf(name));

// The whole name's key, and then its key without each leading word such as "Kabupaten".
function keysOf(name) {
  const words = wordsOf(name);
  const keys = [keyOfWords(words)];
  while (words.length > 1 && KINDS.includes(words.shift())) keys.push(keyOfWords(words));
  return keys.filter(Boolean);
}

// One letter is wrong, missing or added, or two have changed places.
function isOneTypoFrom(one, other) {
  if (Math.abs(one.length - other.length) > 1) return false;
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  const agree = (skipped, otherSkipped) => one.slice(at + skipped) === other.slice(at + otherSkipped);
  const swapped = one[at] === other[at + 1] && one[at + 1] === other[at];
  return agree(1, 1) || agree(1, 0) || agree(0, 1) || (swapped && agree(2, 2));
}
