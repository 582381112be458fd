// Finds the coasts near a position. Everyone gets the same file, so no request tells where the device is.
"use strict";

const KM_PER_DEGREE = 111.2;
const MARGIN_KM = 5; // for the table's borders between districts, which are approximate

class Shore {
  #step;
  #coasts;

  // A district's coast is points on a grid of `step` degrees: east and north, each as the change from the last.
  constructor({ step, coasts }) {
    [this.#step, this.#coasts] = [step, Object.entries(coasts)];
  }

  // The nearest district, and then each that could be the nearest if the position is out by `doubtKm`.
  near(latitude, longitude, doubtKm) {
    const narrowing = Math.cos((latitude * Math.PI) / 180);
    const all = this.#coasts.map(([code, moves]) => {
      let [east, north, least] = [-longitude, -latitude, Infinity];
      for (let at = 0; at < moves.length; at += 2) {
        east += moves[at] * this.#step;
        north += moves[at + 1] * this.#step;
        least = Math.min(least, (east * narrowing) ** 2 + north ** 2);
      }
      return { code, km: Math.sqrt(least) * KM_PER_DEGREE };
    });
    all.sort((one, other) => one.km - other.km);
    return all.filter(({ km }) => km <= all[0].km + 2 * doubtKm + MARGIN_KM);
  }
}

const shoreFile = new Download(document.body.dataset.shore, (content) => new Shore(content));
