// Says what the warnings on the page mean for one place. It reads the lists that the server wrote, so the two agree.
"use strict";

const UTC_OFFSETS = { WIB: 7, WITA: 8, WIT: 9 };
const NO_ZONE_RANK = 10_000;

// A string among the children stays text.
function tag(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

// Returns a phrase of the template `standing`, or nothing if the server left it out.
function word(name, values = {}) {
  const text = document.getElementById("standing")?.content.querySelector(`[data-word=${name}]`)?.textContent ?? "";
  return text.replace(/\{(\w+)\}/g, (whole, key) => values[key] ?? whole);
}

const districtsOf = (row) => row.dataset.districts?.split(" ").filter(Boolean) ?? [];

// Every zone and area of the warnings on the page, worst first and then by arrival.
function listedZones() {
  const zones = [...document.querySelectorAll("article.warning [data-rank] li")].map((row) => {
    const list = row.closest("[data-rank]");
    return {
      ...list.dataset, // status, title and advice
      rank: Number(list.dataset.rank),
      level: list.querySelector(".level"),
      name: row.firstElementChild.firstChild.textContent.trim(),
      province: row.querySelector("small").textContent,
      codes: districtsOf(row),
      placed: row.dataset.placed,
      arrival: list.dataset.status === "warned" ? Date.parse(row.querySelector("time")?.dateTime) || null : null,
      printedArrival: row.querySelector("time")?.textContent,
    };
  });
  return zones.sort((one, other) => one.rank - other.rank || one.arrival - other.arrival);
}

class Answers {
  zones = listedZones();
  #outlook = document.getElementById("standing")?.dataset ?? {};
  #places;
  #isUnsure;

  // `places` is null until its file has loaded. `isUnsure` means that the page may lack a warning.
  constructor(places, isUnsure) {
    [this.#places, this.#isUnsure] = [places, isUnsure];
  }

  // That a threat has passed is a reassurance, which a page that may be old does not give.
  reaching(place) {
    const zones = place.zones ?? this.zones.filter((zone) => zone.codes.some((code) => place.codes.includes(code)));
    return zones.filter((zone) => !this.#isUnsure || zone.status !== "passed");
  }

  worstFirst(places) {
    const ranks = new Map(places.map((place) => [place, this.reaching(place)[0]?.rank ?? NO_ZONE_RANK]));
    return [...places].sort((one, other) => ranks.get(one) - ranks.get(other));
  }

  badge(zone) {
    return zone.level?.cloneNode(true) ?? tag("b", `no-level ${zone.status}`, zone.title);
  }

  card(place) {
    const zones = this.reaching(place);
    const where = place.detail ?? place.within.map((region) => region.name).join(", ");
    const heading = tag("h3", "", place.name, " ", tag("small", "", where));
    const [status, ...body] = zones.length ? this.#listed(place, zones) : this.#unlisted(place);
    return this.#framed(status, heading, ...body);
  }

  // For a place that is not known. It never says that all is quiet.
  problem(headline, advice) {
    const body = [tag("p", "headline", headline), tag("p", "action", advice), tag("p", "", word("general"))];
    return this.#framed("unknown", ...body, ...this.#notes(this.#isUnsure && word("unsure")));
  }

  #framed(status, ...children) {
    const card = tag("div", "answer", word("test") && tag("p", "only-a-test", word("test")), ...children);
    card.dataset.status = status;
    return card;
  }

  #listed(place, zones) {
    const [worst] = zones;
    // A lesser zone's wave may come first, and the time to act is the earliest.
    const timed = zones.filter((zone) => zone.arrival).sort((one, other) => one.arrival - other.arrival);
    const row = (zone) =>
      tag(
        "li",
        "",
        this.badge(zone),
        tag("span", "", zone.name),
        zone.arrival && tag("time", "", this.#clock(zone, place)),
      );
    const placings = new Set(zones.map((zone) => zone.placed));
    return [
      worst.status,
      tag(
        "p",
        "headline",
        this.badge(worst),
        worst.level && tag("span", "", place.kind === "province" ? word("highest") : worst.title),
      ),
      timed.length && this.#arrival(timed[0], place, word(timed.length > 1 ? "first_arrival" : "arrival")),
      tag("p", "action", worst.advice),
      tag("ul", "", ...(zones.length > 1 ? zones.map(row) : [tag("li", "", word("zone", worst))])),
      ...this.#notes(
        this.#isUnsure && word("unsure"),
        word("unshown"),
        worst.status !== "warned" && this.#nowhere(),
        worst.status !== "warned" && word("evaluating"),
        zones.some((zone) => zone.status === "warned" && !zone.arrival) && word("no_arrival"),
        placings.has("province") && word("unplaced"),
      ),
      tag("small", "", timed.length && `${word("first_wave")} `, placings.has("table") && word("approximate")),
    ];
  }

  #unlisted(place) {
    const { state } = this.#outlook;
    const nowhere = this.#nowhere();
    const isWarning = state === "warning";
    const isUnknown = this.#isUnsure || nowhere || word("unshown") || !state;
    const province = place.within[place.within.length - 1];
    const neighbour = province && this.reaching(province).find((zone) => zone.status === "warned");
    const headline = isUnknown ? "cannot_tell" : isWarning && !place.hasCoast ? "inland" : "headline";
    return [
      isUnknown ? "unknown" : isWarning ? "unlisted" : state,
      tag("p", "headline", word(headline)),
      tag("p", "action", word("advice")),
      ...this.#notes(
        this.#isUnsure && word("unsure"),
        word("unshown"),
        nowhere,
        (isWarning || isUnknown) && word("evaluating"),
        neighbour && word("neighbours", { province: province.name }),
      ),
      this.zones.some((zone) => zone.placed === "table") && tag("small", "", word("approximate")),
    ];
  }

  // A zone whose province is not known either could be anywhere.
  #nowhere() {
    const names = this.zones.filter((zone) => !zone.codes.length).map((zone) => `${zone.name} (${zone.province})`);
    return names.length && word("nowhere", { zones: names.slice(0, 5).join(", ") + (names.length > 5 ? ", …" : "") });
  }

  #notes(...texts) {
    return texts.filter(Boolean).map((text) => tag("p", "remark", text));
  }

  #arrival(zone, place, label) {
    const time = tag("time", "", this.#clock(zone, place));
    time.dateTime = new Date(zone.arrival).toISOString();
    const day = { day: "numeric", month: "short", timeZone: "UTC" };
    const date = this.#local(zone, place)?.[0].toLocaleDateString(document.documentElement.lang, day);
    return tag("p", "arrival", tag("span", "", label), " ", time, " ", date && tag("small", "", date));
  }

  #clock(zone, place) {
    const [time, timeZone] = this.#local(zone, place) ?? [];
    return time ? `${time.toISOString().slice(11, 16)} ${timeZone}` : zone.printedArrival;
  }

  // The arrival moved to the place's time zone, whatever the device's is, and that zone's name.
  #local(zone, place) {
    const code = zone.codes.find((each) => place.codes.includes(each)) ?? zone.codes[0];
    const timeZone = this.#places?.districts.get(code)?.timeZone;
    return timeZone && [new Date(zone.arrival + UTC_OFFSETS[timeZone] * 3_600_000), timeZone];
  }
}
