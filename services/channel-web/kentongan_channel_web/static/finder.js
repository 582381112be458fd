// "Is my coast warned?" on the home page: takes a name or the device's position, and shows the answer.
"use strict";

const MOST_GUESSES = 3;
const MOST_CHOICES = 8;
const AT_THE_COAST_KM = 10;
const TOO_FAR_KM = 100;
const PRECISE_KM = 2;
const TOO_VAGUE_KM = 25;

class Finder {
  #input = document.getElementById("place");
  #output = document.getElementById("answers");
  #chosen = null; // one of the choices that were offered for a name
  #position = null; // the last attempt to find the device: at first empty, then with `coords` or `hasFailed`

  // `onTyped` is told each name that the visitor gives.
  constructor(onTyped) {
    this.#input.oninput = () => {
      this.#chosen = this.#position = null;
      this.show();
      onTyped(this.#input.value);
      placesFile.load().then(() => this.show());
    };
    this.#input.onkeydown = (event) => event.key === "Enter" && this.#input.blur(); // a phone's keyboard hides the answer
    document.getElementById("locate").onclick = () => this.#locate().then(() => this.show());
    document.getElementById("finder").hidden = false;
  }

  // Works the answer out again from what the page now says.
  show() {
    const answers = new Answers(placesFile.value, Boolean(document.querySelector("body.unsure, main.cut-off")));
    const next = tag("div", "", ...(this.#position ? this.#byPosition(answers) : this.#byName(answers)));
    // An unchanged answer must not be read out again, or lose the focus.
    if (next.innerHTML !== this.#output.innerHTML) this.#output.replaceChildren(...next.childNodes);
  }

  #byName(answers) {
    const text = this.#input.value;
    if (this.#chosen) return [answers.card(this.#chosen)];
    if (text.trim().length < LEAST_TO_BEGIN) return [];
    const { named = [], guessed = [], others = [] } = placesFile.value?.find(text) ?? {};
    const zones = zonesNamed(text, answers, [...named, ...guessed]);
    const isClear = guessed.length <= MOST_GUESSES;
    const cards = answers.worstFirst([...named, ...(isClear ? guessed : []), ...zones.slice(0, MOST_GUESSES)]);
    const choices = answers.worstFirst([...(isClear ? [] : guessed), ...others, ...zones.slice(MOST_GUESSES)]);
    return [
      guessed.length && tag("p", "hint", word("closest")),
      ...cards.map((place) => answers.card(place)),
      !placesFile.value && this.#withoutFile(answers, placesFile),
      placesFile.value && !cards.length && !choices.length && answers.problem(word("not_found"), word("try_district")),
      choices.length &&
        tag("div", "choices", ...choices.slice(0, MOST_CHOICES).map((place) => this.#choice(answers, place))),
    ];
  }

  #choice(answers, place) {
    const [worst] = answers.reaching(place);
    const name = tag("span", "", place.name, " ", tag("small", "", place.detail ?? place.within[0]?.name));
    const button = tag("button", "", name, worst && answers.badge(worst));
    button.onclick = () => {
      this.#input.value = place.name;
      this.#input.oninput();
      this.#chosen = place.zones ? null : place; // a zone is looked up again in each new bulletin
      this.show();
    };
    return button;
  }

  #withoutFile(answers, file) {
    return file.hasFailed ? answers.problem(word("no_file"), word("read_list")) : tag("p", "hint", word("loading"));
  }

  async #locate() {
    this.#input.value = "";
    this.#input.oninput();
    const attempt = (this.#position = {});
    this.show();
    // Asked for before the position is known, so that not even the request's being made depends on it.
    shoreFile.load().then(() => this.show());
    try {
      const options = { enableHighAccuracy: true, timeout: 15_000 };
      attempt.coords = (
        await new Promise((...ends) => navigator.geolocation.getCurrentPosition(...ends, options))
      ).coords;
    } catch {
      attempt.hasFailed = true;
    }
  }

  #byPosition(answers) {
    const { coords, hasFailed } = this.#position;
    const missing = [placesFile, shoreFile].find((file) => !file.value);
    if (hasFailed) return [answers.problem(word("no_position"), word("type_name"))];
    if (missing?.hasFailed || (missing && coords)) return [this.#withoutFile(answers, missing)];
    if (!coords) return [tag("p", "hint", word("locating"))];

    const doubtKm = coords.accuracy / 1000;
    const vague = word("vague", { km: Math.ceil(doubtKm) });
    if (doubtKm > TOO_VAGUE_KM) return [answers.problem(vague, word("type_name"))];
    const coasts = shoreFile.value.near(coords.latitude, coords.longitude, doubtKm);
    if (coasts[0].km > TOO_FAR_KM) return [answers.problem(word("far", { km: TOO_FAR_KM }), word("only_indonesia"))];
    const near = coasts.map(({ code, km }) => {
      const district = placesFile.value.districts.get(code);
      return {
        ...district,
        detail: `${district.within[0].name} · ${word("distance", { km: Math.max(1, Math.round(km)) })}`,
      };
    });
    const shown = near.filter((place, at) => !at || answers.reaching(place).length);
    return [
      doubtKm > PRECISE_KM && tag("p", "hint", `${vague}. ${word("type_name")}`),
      coasts[0].km > AT_THE_COAST_KM && tag("p", "hint", `${word("not_at_coast")} ${word("only_indonesia")}`),
      ...answers.worstFirst(shown).map((place) => answers.card(place)),
    ];
  }
}

// The zones that the text names and that none of the `places` answers for, each as a place.
function zonesNamed(text, answers, places) {
  const key = keysOf(text).pop();
  const answered = new Set(places.flatMap((place) => answers.reaching(place)));
  const isNamed = (zone) => {
    if (!places.length) return keyOf(`${zone.name} ${zone.province}`).includes(key);
    // The zone CIAMIS is today's Pangandaran, and whoever types its name must still find it.
    const district = zone.name.split(/\s(?:BAGIAN\b|PULAU\b|P\.)/i)[0];
    return zone.placed === "province" ? keyOf(zone.name).includes(key) : keysOf(text).includes(keyOf(district));
  };
  const byName = new Map();
  for (const zone of answers.zones.filter((each) => key && !answered.has(each) && isNamed(each))) {
    const { name, province, codes } = zone;
    const place = byName.get(`${province}/${name}`) ?? {
      name,
      detail: province,
      codes,
      within: [],
      hasCoast: true,
      zones: [],
    };
    byName.set(`${province}/${name}`, place);
    place.zones.push(zone);
  }
  return [...byName.values()];
}
