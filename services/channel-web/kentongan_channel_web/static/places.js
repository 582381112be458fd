// Finds provinces, districts and towns by name. Everyone gets the same file, so no request tells what was typed.
"use strict";

const DOWNLOAD_MS = 30_000;
const LEAST_TO_BEGIN = 2;
const LEAST_FOR_A_TYPO = 4;

// Fetches a file once and makes something of it. After a failure, the next `load` tries again.
class Download {
  value = null;
  hasFailed = false;
  #url;
  #make;
  #loading = null;

  constructor(url, make) {
    [this.#url, this.#make] = [url, make];
  }

  load() {
    return (this.#loading ??= this.#fetch());
  }

  async #fetch() {
    try {
      const answer = await fetch(this.#url, { signal: AbortSignal.timeout?.(DOWNLOAD_MS) });
      if (!answer.ok) throw new Error(answer.statusText);
      this.value = this.#make(await answer.json());
    } catch (error) {
      console.info(`${this.#url} did not load:`, error);
      this.#loading = null;
    }
    this.hasFailed = !this.value;
  }
}

// A place has a `kind`, a `name`, the places that it is `within`, and the `codes` of the districts that answer for it.
class Places {
  districts = new Map();
  #all = [];

  constructor({ provinces, districts, towns }) {
    const byCode = new Map();
    for (const [code, names, codes] of provinces) {
      byCode.set(code, this.#add(names, { kind: "province", codes, within: [], hasCoast: true }));
    }
    for (const [code, names, province, timeZone, hasCoast] of districts) {
      const facts = { kind: "district", codes: [code], within: [byCode.get(province)], timeZone, hasCoast };
      this.districts.set(code, this.#add(names, facts));
    }
    for (const [code, names] of towns) {
      const district = this.districts.get(code);
      this.#add(names, { ...district, kind: "town", within: [district, ...district.within] });
    }
  }

  // `named` have that very name. `guessed` are the likeliest if none has, and `others` also begin with it.
  find(text) {
    const keys = keysOf(text);
    const coded = this.districts.get(text.trim().replace(/^(\d\d)(\d\d)$/, "$1.$2"));
    const searches = [
      () => (coded ? [coded] : []),
      ...keys.map((key) => () => this.#all.filter((place) => place.keys.includes(key))),
      ...keys.map((key) => () => this.#all.filter((place) => isNamedWithItsRegion(place, key))),
    ];
    const exact = searches.reduce((found, search) => (found.length ? found : search()), []);
    // A village that was once called Padang is not what "Padang" asks for.
    const chief = exact.filter(
      (place) => place.kind !== "town" || keysOf(place.name).some((own) => keys.includes(own)),
    );
    const named = distinct(chief.length ? chief : exact);
    const having = (least, list, matches) =>
      this.#all.filter((place) =>
        keys.some((key) => key.length >= least && place[list].some((own) => matches(own, key))),
      );
    const begun = having(LEAST_TO_BEGIN, "tails", (own, key) => own.startsWith(key));
    const mistyped = named.length ? [] : having(LEAST_FOR_A_TYPO, "keys", isOneTypoFrom);
    const guessed = named.length ? [] : distinct([...begun, ...mistyped]);
    const best = [...named, ...guessed];
    return { named, guessed, others: distinct([...best, ...exact, ...begun]).filter((place) => !best.includes(place)) };
  }

  #add(names, facts) {
    // A tail is the name from one of its words on, so that "Mentawai" or "Lombok" finds the names that hold it.
    const tails = names.map(wordsOf).flatMap((words) => words.map((_, at) => keyOfWords(words.slice(at))));
    const place = { ...facts, name: names[0], keys: names.flatMap(keysOf), tails };
    this.#all.push(place);
    return place;
  }
}

// As in "Meulaboh, Aceh Barat".
function isNamedWithItsRegion(place, key) {
  const isRegion = (rest) => place.within.some((region) => region.keys.includes(rest));
  return place.keys.some((own) => key.startsWith(own) && isRegion(key.slice(own.length)));
}

// A town has its district's answer, so only the first place of each district is kept.
function distinct(places) {
  const seen = new Set();
  return places.filter(({ codes }) => !seen.has(codes.join()) && seen.add(codes.join()));
}

const placesFile = new Download(document.body.dataset.places, (content) => new Places(content));
