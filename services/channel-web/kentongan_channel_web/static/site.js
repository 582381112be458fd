// Keeps an open page up to date, and finds a zone in a long list. The page is whole without it.
const POLL_MS = 10_000;
let shown = document.querySelector("main").innerHTML;
let [asked, answered] = [0, 0];

function offerSearch(words = []) {
  document.querySelectorAll("input[type=search]").forEach((input, index) => {
    input.hidden = false;
    input.value = words[index] ?? "";
    input.oninput = () => narrow(input.parentElement, plain(input.value));
    input.oninput();
  });
}

function plain(text) {
  return text.toUpperCase().replace(/[\s.-]+/g, " ").trim();
}

function narrow(story, wanted) {
  for (const level of story.querySelectorAll(".zones")) {
    for (const zone of level.querySelectorAll("li")) zone.hidden = !plain(zone.textContent).includes(wanted);
    level.hidden = !level.querySelector("li:not([hidden])");
  }
  story.querySelector(".no-match").hidden = Boolean(story.querySelector(".zones:not([hidden])"));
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
    for (const part of ["#offline", ".language"]) {
      const [ours, theirs] = [document, page].map((each) => each.querySelector(part));
      if (ours.textContent !== theirs.textContent) ours.replaceChildren(...theirs.childNodes); // its phrase has changed
    }
  } catch {
    if (request < answered) return;
    failed = true;
  }
  document.getElementById("offline").hidden = !failed;
  document.body.className = failed ? "offline unsure" : "";
}

// Out of a pocket or the browser's history, the page may be hours old.
function resume() {
  document.body.classList.add("unsure");
  refresh();
}

function replace(main, title) {
  const words = [...document.querySelectorAll("input[type=search]")].map((input) => input.value);
  const grew = (selector) => main.querySelectorAll(selector).length > document.querySelectorAll(selector).length;
  const isWorse = grew(".story.warning, .strip.warning") || grew(".story.undecided");
  shown = main.innerHTML;
  document.title = title;
  document.querySelector("main").replaceWith(main);
  offerSearch(isWorse ? [] : words);
  if (isWorse) scrollTo(0, 0);
}

offerSearch();
setInterval(() => document.hidden || refresh(), POLL_MS);
document.addEventListener("visibilitychange", () => document.hidden || resume());
if (performance.getEntriesByType("navigation")[0]?.type === "back_forward") resume();
