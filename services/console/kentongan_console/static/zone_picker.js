// Adds zones to the forecast form by name, by distance or on the map, and changes many at once.
// It fills in no level and no arrival that the officer has not given.

import { fetched, ZoneMap } from "./zone_map.js";
import { Rows } from "./zone_rows.js";
import { entriesOf, offerMatches } from "./zone_search.js";

const byId = (id) => document.getElementById(id);
const form = byId("picker").closest("form");
const words = JSON.parse(byId("picker").dataset.words);
const say = (key, values = {}) => words[key].replace(/{(\w+)}/g, (_, name) => values[name]);
const number = (input) => Number(input.value.trim().replace(",", ".").replace("\u2212", "-") || NaN);

const rows = new Rows(form.querySelector(".rows.national_zones"), byId("zone-row"));
const map = new ZoneMap(byId("zone-map"), pick);
let loading = null;
let listed = []; // the rows that the last pick found already there
// Picks gather in the selection until it is given a level or an arrival. The next pick starts a new one.
let isGathering = false;

function places() {
  loading ??= fetched("names").then((names) => {
    map.load(names).catch(() => (map.figure.hidden = true));
    return { districts: new Map(names.districts.map((each) => [each.code, each])), entries: entriesOf(names, say) };
  });
  return loading.catch((fault) => {
    loading = null;
    tell(say("down"));
    throw fault;
  });
}

function tell(text, canUndo = false) {
  byId("zone-status").textContent = text;
  byId("zone-undo").hidden = !canUndo;
  byId("zone-listed").hidden = true;
}

// Shows the rows as they now are: their count, what each covers, and the map.
async function show() {
  const [filled, count] = [rows.filled, rows.selected.length];
  byId("zone-count").textContent = say("selected", { count, all: filled.length });
  Object.assign(byId("zone-all"), { checked: count > 0 && count === filled.length, indeterminate: count > 0 && count < filled.length });
  byId("zone-tools").disabled = !count;
  byId("zone-incomplete").hidden = !filled.some((row) => row.isIncomplete);
  const epicentre = ["longitude", "latitude"].map((name) => number(byId(`earthquake.${name}`)));
  Object.assign(map, { zones: filled, epicentre: epicentre.some(isNaN) ? null : epicentre }).draw();

  const asked = new Map(rows.outdated().map((row) => [row, row.place]));
  if (!asked.size) return;
  const body = new URLSearchParams([["csrf", form.elements.csrf.value], ...Rows.fieldsOf([...asked.keys()])]);
  const covered = await fetched("covered", { method: "POST", body }).catch(() => null);
  for (const [row, place] of asked) {
    if (!covered) row.coveredPlace = ""; // to be asked about again
    else if (row.place === place) row.cover(covered[row.number]);
  }
  map.draw();
}

function select(chosen) {
  rows.select(chosen);
  byId("zone-arrival").value = "";
  show();
}

// `onMap` is "click" or "box", if that is how they were picked. The map then stays where the officer has put it.
async function pick(codes, onMap) {
  const { districts } = await places();
  const found = codes.map((code) => [districts.get(code), rows.of(districts.get(code))]);
  const there = found.flatMap(([, own]) => own);
  if (onMap === "click" && there.length && isGathering && there.every((row) => row.isSelected)) {
    return select(rows.selected.filter((row) => !there.includes(row)));
  }
  if (!codes.length) return;
  rows.remember();
  const kept = isGathering ? rows.selected : [];
  const added = found.filter(([, own]) => !own.length).map(([district]) => rows.add(district));
  form.elements.national_zones.value = "zones";
  isGathering = true;
  // A wider ring's level must not lower the zones that are already there, unless the officer asks for them.
  select(onMap === "box" ? [...added, ...there] : [...kept, ...(added.length ? added : there)]);
  const counts = [["added", added.length], ["listed", there.length]].filter(([, count]) => count);
  tell(counts.map(([key, count]) => say(key, { count })).join(" "), added.length > 0);
  listed = there.filter((row) => !row.isSelected);
  byId("zone-listed").hidden = !listed.length;
  reveal(added[0] ?? there[0]);
  if (onMap) return;
  map.fit();
  byId("many").scrollIntoView({ block: "nearest" });
}

// Scrolls the list, and leaves the page where it is.
function reveal(row) {
  if (row) rows.list.scrollTop += row.element.getBoundingClientRect().top - rows.list.getBoundingClientRect().top - 30;
}

async function pickNear() {
  const km = number(byId("zone-km"));
  if (!(km > 0 && map.epicentre)) return tell(say("needsDistance"));
  const query = new URLSearchParams({ longitude: map.epicentre[0], latitude: map.epicentre[1], km: Math.min(km, 20000) });
  const codes = await fetched(`near?${query}`).catch(() => null);
  if (codes?.length) pick(codes);
  else tell(codes ? say("noCoast", { km }) : say("down"));
}

function change(values, text = "") {
  for (const row of rows.selected) row.set(values);
  isGathering = false;
  tell(text, true);
  show();
}

const onEnter = (act) => (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  act();
};

offerMatches(byId("zone-search"), byId("zone-matches"), async () => (await places()).entries, pick, say("nothing"));
byId("zone-near").onclick = pickNear;
byId("zone-km").onkeydown = onEnter(pickNear);
byId("zone-all").onchange = ({ target }) => select(target.checked ? rows.filled : []);
byId("zone-incomplete").onclick = () => select(rows.filled.filter((row) => row.isIncomplete));
byId("zone-listed").onclick = ({ target }) => ((target.hidden = true), select([...rows.selected, ...listed]));
byId("zone-undo").onclick = () => (rows.undo(), tell(""), select(rows.selected));
for (const button of form.querySelectorAll("[data-level]")) {
  button.onclick = () => {
    const count = rows.selected.filter((row) => row.values.height_m).length;
    rows.remember();
    change({ level: button.dataset.level }, count ? say("heights", { count }) : "");
  };
}
// The rows follow each letter, so there is no button to forget.
byId("zone-arrival").onfocus = () => (rows.remember(), (byId("zone-undo").hidden = true));
byId("zone-arrival").oninput = ({ target }) => change({ arrival: target.value });
byId("zone-arrival").onkeydown = onEnter(() => byId("zone-search").focus());
byId("zone-remove").onclick = () => {
  const count = rows.selected.length;
  rows.remember();
  rows.remove(rows.selected);
  tell(say("removed", { count }), true);
  select([]);
};

// A box ticked with Shift held takes the rows since the last one along.
let lastTicked = null;
rows.list.addEventListener("click", ({ target, shiftKey }) => {
  const row = rows.all.find(({ element }) => element.contains(target));
  if (target.matches("[data-clear]")) {
    rows.remember();
    row.empty();
    tell(say("removed", { count: 1 }), true);
  } else if (target === row?.box) {
    const [from, to] = [row, (shiftKey && lastTicked) || row].map((each) => each.number).sort((one, other) => one - other);
    for (const each of rows.all.slice(from, to + 1)) each.box.checked = target.checked;
    [lastTicked, isGathering] = [row, true];
  } else return;
  select(rows.selected);
}, { capture: true });
// Undo would take back what is typed in a row since.
rows.list.addEventListener("input", ({ target }) => target.name && (byId("zone-undo").hidden = true));
form.addEventListener("change", async ({ target }) => {
  await show();
  if (/^earthquake\.l/.test(target.name) && map.epicentre) map.fit();
});

for (const each of form.querySelectorAll("[data-needs-script]")) each.hidden = false;
rows.list.classList.add("long", "selectable");
reveal(rows.all.find(({ element }) => element.querySelector("[aria-invalid=true]")) ?? rows.selected[0]);
byId("gauge")?.scrollIntoView();
show().then(() => map.fit());
places().catch(() => {}); // it has told the officer
