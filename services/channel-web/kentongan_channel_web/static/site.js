// Keeps an open page up to date, and the answer for the visitor's coast with it. The page is whole without it.
const POLL_MS = 10_000;
let shown = document.querySelector("main").innerHTML;
let [asked, answered] = [0, 0];
const filters = () => [...document.querySelectorAll("main input[type=search]")];
const finder = document.getElementById("finder") && new Finder(narrowAll);

function offerSearch(words = []) {
  filters().forEach((input, index) => {
    input.hidden = false;
    input.value = words[index] ?? "";
    input.oninput = () => narrow(input.parentElement, input.value);
    input.oninput();
  });
}

// The lists follow the name that was typed at the top, but are never left empty by it.
function narrowAll(text) {
  for (const input of filters()) {
    input.value = narrow(input.parentElement, text) ? text : "";
    input.oninput();
  }
}

// Leaves the zones that have the text in their names, or reach a place of that name. Returns whether there are any.
function narrow(story, text) {
  const { named = [], guessed = [], others = [] } = placesFile.value?.find(text) ?? {};
  const codes = new Set((named.length ? named : [...guessed, ...others]).flatMap((place) => place.codes));
  const key = keyOf(text);
  const isWanted = (zone) =>
    !key ||
    districtsOf(zone).some((code) => codes.has(code)) ||
    keyOf(zone.firstElementChild.textContent).includes(key);
  for (const level of story.querySelectorAll(".zones")) {
    for (const zone of level.querySelectorAll("li")) zone.hidden = !isWanted(zone);
    level.hidden = !level.querySelector("li:not([hidden])");
  }
  const hasAny = Boolean(story.querySelector(".zones:not([hidden])"));
  story.querySelector(".no-match").hidden = hasAny;
  return hasAny;
}

// A file that failed to load is asked for again at each poll.
async function loadPlaces() {
  if (placesFile.value || !(finder || filters().length)) return;
  await placesFile.load();
  for (const input of filters()) input.oninput();
  finder?.show();
}

async function refresh() {
  const request = ++asked;
  let failed = false;
  try {
    const answer = await fetch(location.pathname, { cache: "no-cache", signal: AbortSignal.timeout?.(POLL_MS) });
    if (!answer.ok) throw new Error(answer.statusText);
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const main = page.querySelector("main");
    if (request < answered) return; // a slow answer must not undo a newer one
    answered = request;
    if (main.innerHTML !== shown) replace(main, page.title);
    for (const part of ["#offline", ".language", ...(finder ? ["#finder label", "#locate", "#private"] : [])]) {
      const [ours, theirs] = [document, page].map((each) => each.querySelector(part));
      if (ours.textContent !== theirs.textContent) ours.replaceChildren(...theirs.childNodes); // its phrase has changed
    }
  } catch {
    if (request < answered) return;
    failed = true;
  }
  document.getElementById("offline").hidden = !failed;
  document.body.className = failed ? "offline unsure" : "";
  finder?.show();
  loadPlaces();
}

// Out of a pocket or the browser's history, the page may be hours old.
function resume() {
  document.body.classList.add("unsure");
  finder?.show();
  refresh();
}

function replace(main, title) {
  const words = filters().map((input) => input.value);
  const grew = (selector) => main.querySelectorAll(selector).length > document.querySelectorAll(selector).length;
  const isWorse = grew(".story.warning, .strip.warning") || grew(".story.undecided");
  shown = main.innerHTML;
  document.title = title;
  document.querySelector("main").replaceWith(main);
  offerSearch(isWorse ? [] : words);
  if (isWorse) scrollTo(0, 0);
}

offerSearch();
loadPlaces();
setInterval(() => document.hidden || refresh(), POLL_MS);
document.addEventListener("visibilitychange", () => document.hidden || resume());
if (performance.getEntriesByType("navigation")[0]?.type === "back_forward") resume();
