// A display's home district: its answer above the bulletins, and the time that is left until the wave.
"use strict";

// The server's time, carried on by a counter that setting the device's clock does not move.
class ServerClock {
  #ahead = null;

  set(milliseconds) {
    this.#ahead = milliseconds - performance.now();
  }

  // Null until the server has told it.
  get now() {
    return this.#ahead === null ? null : this.#ahead + performance.now();
  }
}

class Home {
  timeZone = null; // known once the district is found
  #panel = document.getElementById("home");
  #name;
  #clock;

  constructor(name, clock) {
    [this.#name, this.#clock] = [name, clock];
  }

  // Called at each screen and each beat, so a file that failed to load is tried again.
  show() {
    this.#draw();
    if (!placesFile.value) placesFile.load().then(() => this.#draw());
  }

  #draw() {
    if (!document.getElementById("standing") || !(placesFile.value || placesFile.hasFailed)) return;
    const answers = new Answers(placesFile.value, document.body.classList.contains("cut-off"));
    const [place, fault] = this.#find();
    this.timeZone = place?.timeZone;
    const card = place ? answers.card(place) : tag("p", "sign", fault);
    card.querySelector(".arrival")?.after(tag("p", "countdown"));
    this.#panel.replaceChildren(card);
    this.#panel.classList.toggle("test", Boolean(word("test")));
    this.#panel.hidden = false;
    this.tick();
  }

  // A guess could be the wrong coast for years, so only one district's exact name or code will do.
  #find() {
    if (!placesFile.value) return [null, word("home_no_file")];
    const { named, guessed } = placesFile.value.find(this.#name);
    const districts = named.filter((place) => place.kind === "district");
    const found = districts.length ? districts : named.filter((place) => place.kind === "town");
    if (found.length === 1) return [placesFile.value.districts.get(found[0].codes[0])];
    const similar = (found.length ? found : guessed).filter((place) => place.kind !== "province").slice(0, 5);
    const choices = similar
      .map(({ codes: [code] }) => `${code} (${placesFile.value.districts.get(code).name})`)
      .join(", ");
    return [
      null,
      `${word("home_unknown", { name: this.#name.slice(0, 60) })} ${choices && word("home_choices", { choices })}`,
    ];
  }

  tick() {
    const countdown = this.#panel.querySelector(".countdown");
    if (!countdown || this.#clock.now === null) return;
    const left = Math.floor((Date.parse(this.#panel.querySelector(".arrival time").dateTime) - this.#clock.now) / 1000);
    const [hours, minutes, seconds] = [left / 3600, (left / 60) % 60, left % 60].map((part) =>
      `${Math.floor(part)}`.padStart(2, "0"),
    );
    const parts =
      left > 0
        ? [tag("span", "", word("time_left")), " ", tag("time", "", `${hours}:${minutes}:${seconds}`)]
        : [word("due")];
    countdown.classList.toggle("due", left <= 0);
    countdown.replaceChildren(...parts);
  }
}
