// Shows a confirmation's zones on the map.

import { fetched, ZoneMap } from "./zone_map.js";

const figure = document.getElementById("zone-map");
const map = Object.assign(new ZoneMap(figure), JSON.parse(figure.dataset.shown));
// An empty sea would say that no coast is warned.
map.load(fetched("names")).catch(() => (figure.hidden = true));
