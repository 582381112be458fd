// Finds provinces, districts and towns by a few typed letters, and offers them under the search field.

const MOST_MATCHES = 9;
const SLIP = 3;
const KINDS = /^(kabupaten|kab|kota|provinsi|propinsi|prov)\b\.?\s*(?=\S)/i;
const SAME = [
  [/\bkep\b\.?/g, "kepulauan"], [/\bp\b\.?(?= ?\w)/g, "pulau"], [/\b(tj|tg)\b\.?/g, "tanjung"], [/sumatra/g, "sumatera"],
  [/oe/g, "u"], [/dj/g, "j"], [/tj/g, "c"], // the spelling before 1972
  [/(\w)\1/g, "$1"],
];

function wordsOf(text) {
  const plain = text.normalize("NFKD").toLowerCase().replace(/[\p{M}']/gu, "");
  return SAME.reduce((each, [old, now]) => each.replace(old, now), plain).match(/[a-z0-9]+/g) ?? [];
}

// Whether one letter at most is wrong, missing, extra or swapped in the typed beginning of a name.
function isNearly(typed, name) {
  const at = [...typed].findIndex((letter, index) => letter !== name[index]);
  const swapped = typed[at] === name[at + 1] && typed[at + 1] === name[at];
  const rests = [[1, 1], [1, 0], [0, 1], ...(swapped ? [[2, 2]] : [])];
  return rests.some(([ours, theirs]) => name.startsWith(typed.slice(at + ours), at + theirs));
}

// Lower is better: the whole name, its beginning, a later word's, and then a slip.
function closeness(typed, words) {
  const name = words.join("");
  if (name.startsWith(typed)) return name === typed ? 0 : 1;
  if (words.some((_, at) => words.slice(at).join("").startsWith(typed))) return 2;
  return typed.length > 4 && isNearly(typed, name) ? SLIP : Infinity;
}

export function entriesOf({ provinces, districts, towns }, say) {
  const byCode = new Map(districts.map((each) => [each.code, each]));
  const entry = (title, detail, codes, names) => {
    const all = names.flatMap((name) => [name, name.replace(KINDS, "")]);
    return { title, detail: codes.length ? detail : `${detail} · ${say("inland")}`, codes, names: [...new Set(all)].map(wordsOf) };
  };
  const coastal = (district) => (district.hasCoast ? [district.code] : []);
  return [
    ...provinces.map(({ name, abbreviation, spellings, districts: codes }) =>
      entry(name, say("province", { count: codes.length }), codes, [name, abbreviation, ...spellings])),
    ...districts.map((each) => entry(each.name, each.province, coastal(each), [each.name, each.zone, each.code, ...each.spellings])),
    ...towns.map(({ name, district, spellings }) => {
      const of = byCode.get(district);
      return entry(of.name, `${name} · ${of.province}`, coastal(of), [name, ...spellings]);
    }),
  ];
}

function matches(entries, text) {
  const [typed, bare] = [text, text.trim().replace(KINDS, "")].map((each) => wordsOf(each).join(""));
  const score = ({ names }) => Math.min(...names.flatMap((words) => [closeness(typed, words), closeness(bare, words) + 0.5]));
  const found = entries.map((each) => [score(each), each]).filter(([each]) => typed && each < Infinity);
  found.sort(([one, first], [other, second]) => one - other || !first.codes.length - !second.codes.length);
  // Slips are offered only for want of anything better.
  const worst = found[0]?.[0] < SLIP ? SLIP : Infinity;
  const seen = new Set();
  const isNew = ({ title, codes }) => !seen.has(title + codes) && seen.add(title + codes);
  return found.filter(([each]) => each < worst).map(([near, each]) => ({ ...each, isSlip: near >= SLIP })).filter(isNew).slice(0, MOST_MATCHES);
}

// `entries` is a function that promises them, and `onPick` gets the codes of the chosen one's districts.
export function offerMatches(input, list, entries, onPick, nothing) {
  let [offered, active, offering] = [[], 0, null];

  function show(isOpen) {
    const options = offered.map(({ title, detail, codes }, index) => {
      const option = Object.assign(document.createElement("li"), { id: `zone-match-${index}`, role: "option" });
      Object.assign(option, { ariaSelected: index === active, ariaDisabled: !codes.length, onclick: () => pick(index) });
      for (const [tag, textContent] of [["b", title], ["small", detail]]) {
        option.append(Object.assign(document.createElement(tag), { textContent }), " ");
      }
      return option;
    });
    list.replaceChildren(...(options.length ? options : [Object.assign(document.createElement("li"), { textContent: nothing })]));
    list.hidden = !isOpen;
    input.ariaExpanded = isOpen;
    input.setAttribute("aria-activedescendant", (isOpen && options[active]?.id) || "");
  }

  function pick(index) {
    if (!offered[index]?.codes.length) return;
    onPick(offered[index].codes);
    [input.value, offered] = ["", []];
    show(false);
  }

  async function offer() {
    offered = matches(await entries(), input.value);
    active = offered[0]?.isSlip ? -1 : 0; // Enter must not take a guess, which may be a coast 2,000 km away
    show(Boolean(input.value.trim()) && document.activeElement === input);
  }

  input.oninput = input.onfocus = () => (offering = offer());
  input.onblur = () => show(false);
  list.onmousedown = (event) => event.preventDefault(); // the field keeps the focus
  input.onkeydown = async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step && !["Enter", "Escape"].includes(event.key)) return;
    event.preventDefault();
    await offering;
    if (event.key === "Enter") return list.hidden || pick(active);
    if (step && offered.length) active = (active + step + offered.length) % offered.length;
    show(Boolean(step));
  };
}
