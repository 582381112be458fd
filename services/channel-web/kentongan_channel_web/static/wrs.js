// The display: shows each screen that the server sends, sounds the alarm, and sends acknowledgements.
"use strict";

const ADVANCE_MS = 7000;
const element = (id) => document.getElementById(id);
const all = (selector) => [...element("screen").querySelectorAll(selector)];
const show = (id, visible) => element(id)?.toggleAttribute("hidden", !visible); // the media display has no buttons
const language = document.documentElement.lang;
const media = document.body.classList.contains("media");
const title = document.title;
const serverClock = new ServerClock();
const homeName = new URLSearchParams(location.search).get("home");
const home = homeName && !media ? new Home(homeName, serverClock) : null;

// Kept across reloads where the browser allows it. A warning is shown all the same where it does not.
const memory = { key: "", heard: [], seen: [], unsent: [], recorded: [] };
const storageKey = `wrs ${location.pathname}`;
try {
  Object.assign(memory, JSON.parse(localStorage.getItem(storageKey)));
} catch {}

function remember(changes) {
  Object.assign(memory, changes);
  try {
    localStorage.setItem(storageKey, JSON.stringify(memory));
  } catch {}
}

const joined = (list, more) => [...new Set([...list, ...more])].slice(-200);
// With its time, as a site that starts afresh may use an id again.
const mark = (bulletin) => `${bulletin.dataset.id} ${bulletin.dataset.issued}`;

// The key comes after the #, which no request or proxy log holds. It is then taken off the screen.
const given = location.hash.match(/^#key=([\w.~+/=-]*)$/);
if (given) {
  remember({ key: given[1] });
  history.replaceState(null, "", location.pathname + location.search);
}
addEventListener("hashchange", () => location.reload());

const headers = memory.key ? { Authorization: `Bearer ${memory.key}` } : {};
const siren = new Siren((blocked) => {
  show("muted", blocked);
  if (media) document.title = blocked ? element("muted-title").textContent : title;
});
let registered = false;
let sending = false;

function update() {
  const displayed = all("article").map(mark);
  const unseen = all("article").filter((bulletin) => !memory.seen.includes(mark(bulletin)));
  const ringing = unseen.some((bulletin) => bulletin.matches(".warning:not(.test)"));
  siren.wail(ringing);
  document.body.classList.toggle("ringing", ringing);
  show("acknowledge", registered && unseen.length);
  show("silence", !registered && ringing);
  show("sending", registered && memory.unsent.length);
  show("acknowledged", displayed.length && displayed.every((each) => memory.recorded.includes(each)));
}

function beat({ display, current }) {
  registered = Boolean(display);
  element("name").textContent = display ?? "";
  show("unknown", memory.key && !registered);
  connection(true, current);
  update();
  send();
}

function connection(online, current) {
  show("offline", !online);
  show("stale", online && !current);
  show("online", current);
  document.body.classList.toggle("cut-off", !current);
  home?.show(); // a beat follows each screen at once
}

function clock({ now }) {
  serverClock.set(now);
  tick();
}

function showScreen({ html, labels = {} }) {
  for (const each of document.querySelectorAll("[data-phrase]")) {
    const words = labels[each.dataset.phrase];
    if (words && words !== each.textContent) each.textContent = words; // an unchanged alert must not be read out again
  }
  element("screen").innerHTML = html; // escaped by the server's templates
  const news = all("[data-id]").filter((bulletin) => !memory.heard.includes(mark(bulletin)));
  remember({ heard: joined(memory.heard, news.map(mark)) });
  if (news.length) siren.chime();
  showOnly(news.find((bulletin) => bulletin.matches("article")) ?? all("article")[0]);
  update();
  loadPictures();
}

function showOnly(chosen) {
  for (const bulletin of all("article")) bulletin.hidden = bulletin !== chosen;
}

// A drill's picture needs the key, and any picture that failed is tried again.
function loadPictures() {
  for (const image of all("img").filter((each) => each.complete && !each.naturalWidth)) {
    if (!image.dataset.keyed) {
      image.setAttribute("src", image.getAttribute("src"));
      continue;
    }
    fetch(image.dataset.keyed, { headers })
      .then((answer) => answer.blob())
      .then((picture) => {
        image.onload = image.onerror = () => URL.revokeObjectURL(image.src);
        image.src = URL.createObjectURL(picture);
      }, console.info);
  }
}

// Nobody scrolls a screen on a wall: a long list turns its pages, and then the next warning is shown.
function advance() {
  const bulletins = all("article");
  const index = bulletins.findIndex((bulletin) => !bulletin.hidden);
  if (index < 0) return;
  const [about, lists] = [".about", ".lists"].map((name) => bulletins[index].querySelector(name));
  const more = turnPage(about);
  if (!(lists ? turnPage(lists) : more)) showOnly(bulletins[(index + 1) % bulletins.length]);
}

// After the last page it goes back to the first, and says that there was no more.
function turnPage(panel) {
  const more = panel.scrollTop + panel.clientHeight < panel.scrollHeight - 2;
  panel.scrollTo(more ? { top: panel.scrollTop + 0.8 * panel.clientHeight, behavior: "smooth" } : { top: 0 });
  return more;
}

function acknowledge() {
  const displayed = all("article").map(mark);
  remember({ seen: joined(memory.seen, displayed), unsent: joined(memory.unsent, registered ? displayed : []) });
  update();
  send();
}

// What could not be sent is tried again at each beat.
async function send() {
  if (sending || !registered) return;
  sending = true;
  for (const each of memory.unsent) {
    const request = { method: "PUT", headers, signal: AbortSignal.timeout?.(SILENCE_MS) };
    const answer = await fetch(`/wrs/acknowledgements/${each.split(" ")[0]}`, request).catch(console.info);
    if (answer?.ok) remember({ recorded: joined(memory.recorded, [each]) });
    if (answer?.ok || answer?.status === 404) remember({ unsent: memory.unsent.filter((other) => other !== each) });
  }
  sending = false;
  update();
}

function tick() {
  // Beside a clock in WIB, a home's arrival in WITA would seem an hour further off.
  const zone = home?.timeZone ?? (language === "id" ? "WIB" : "UTC");
  const hours = UTC_OFFSETS[zone] ?? 0;
  const now = serverClock.now ?? Date.now();
  element("clock").textContent = `${new Date(now + hours * 3_600_000).toISOString().slice(11, 19)} ${zone}`;
  home?.tick();
}

let touchedAt = 0;
for (const touch of ["wheel", "touchmove"]) addEventListener(touch, () => (touchedAt = Date.now()));
if (media) {
  addEventListener("click", acknowledge);
  addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && acknowledge());
} else {
  element("acknowledge").onclick = element("silence").onclick = acknowledge;
  element("full").onclick = () => document.documentElement.requestFullscreen();
}
tick();
setInterval(tick, 1000);
setInterval(() => Date.now() - touchedAt > 3 * ADVANCE_MS && advance(), ADVANCE_MS);
setInterval(loadPictures, ADVANCE_MS);
// The browser lets the lock go whenever the page is hidden.
const stayAwake = () => document.hidden || navigator.wakeLock?.request("screen").catch(console.info);
document.addEventListener("visibilitychange", stayAwake);
stayAwake();

const lost = () => connection(false, false);
follow(`/wrs/stream?lang=${language}&media=${media}`, headers, { beat, clock, screen: showScreen, lost });
