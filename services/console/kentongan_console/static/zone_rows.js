// The forecast form's rows of national zones. Their fields are the only record: what is sent is what they hold.

const SECTION = "national_zones";
const COLUMNS = ["province", "name", "arrival", "level", "height_m", "where"];

class Row {
  covered = null; // as the server last said

  constructor(element, number) {
    Object.assign(this, { element, number, box: element.querySelector("[data-select]") });
    this.fields = Object.fromEntries(COLUMNS.map((name) => [name, element.querySelector(`[name$=".${name}"]`)]));
    for (const each of element.querySelectorAll("[hidden]")) each.hidden = false;
  }

  get values() {
    return Object.fromEntries(COLUMNS.map((name) => [name, this.fields[name].value.trim()]));
  }

  get isEmpty() {
    return COLUMNS.every((name) => name === "where" || !this.fields[name].value.trim());
  }

  get isIncomplete() {
    const { arrival, level, height_m } = this.values;
    return !arrival || !(level || height_m);
  }

  get isSelected() {
    return this.box.checked && !this.isEmpty;
  }

  get level() {
    return this.fields.level.value;
  }

  // All that decides what it covers.
  get place() {
    const { province, name, where } = this.values;
    return province && name ? JSON.stringify({ province, name, where }) : "";
  }

  set(values) {
    for (const [name, value] of Object.entries(values)) {
      const field = this.fields[name];
      if (field.value === value) continue;
      field.value = value;
      field.removeAttribute("aria-invalid");
      document.getElementById(`${field.id}-fault`)?.remove();
    }
  }

  empty() {
    this.set(Object.fromEntries(COLUMNS.map((name) => [name, ""])));
    this.box.checked = false;
  }

  cover(covered) {
    Object.assign(this, { covered, coveredPlace: this.place });
    const note = this.element.querySelector(".covers");
    note.textContent = covered?.words ?? "";
    note.classList.toggle("wrong", covered?.placed === false);
  }
}

export class Rows {
  #before = null;

  constructor(list, template) {
    Object.assign(this, { list, template });
    this.all = [...list.children].map((element, number) => new Row(element, number));
  }

  get filled() {
    return this.all.filter((row) => !row.isEmpty);
  }

  get selected() {
    return this.all.filter((row) => row.isSelected);
  }

  select(rows) {
    const chosen = new Set(rows);
    for (const row of this.all) row.box.checked = chosen.has(row);
  }

  // The rows that have this district's name, or that cover all of its coast and nothing else.
  of({ code, provinceNames, zone }) {
    return this.filled.filter(({ values, covered }) =>
      (provinceNames.includes(values.province.toUpperCase()) && values.name.toUpperCase() === zone) ||
      (covered?.placed && String(covered.districts) === code));
  }

  // The code goes with the name and the province that it was picked under, and the server drops it if they change.
  add({ code, province: usual, provinceNames, zone: name, name: words }) {
    // As the other rows write it, or the SMS would list both NAD and ACEH.
    const province = this.filled.map((each) => each.values.province).find((each) => provinceNames.includes(each.toUpperCase())) ?? usual;
    const row = this.all[this.all.findLastIndex((each) => !each.isEmpty) + 1] ?? this.#append();
    row.element.hidden = false;
    row.set({ province, name, where: JSON.stringify({ province, name, districts: [code], added: true, picked: true }) });
    row.cover({ placed: true, districts: [code], words });
    if (row === this.all.at(-1)) this.#append(); // there is always one to type in
    return row;
  }

  remove(rows) {
    for (const row of rows) {
      row.empty();
      row.element.hidden = row !== this.all.at(-1);
    }
  }

  remember() {
    this.#before = this.all.map((row) => ({ values: row.values, checked: row.box.checked, hidden: row.element.hidden }));
  }

  undo() {
    this.all.forEach((row, number) => {
      const before = this.#before[number];
      if (!before) return this.remove([row]);
      row.set(before.values);
      [row.box.checked, row.element.hidden] = [before.checked, before.hidden];
    });
  }

  // Forgets the coverage of the rows whose place has changed, and returns those to ask about.
  outdated() {
    const stale = this.all.filter((row) => row.place !== (row.coveredPlace ?? ""));
    for (const row of stale) row.cover(null);
    return stale.filter((row) => row.place);
  }

  static fieldsOf(rows) {
    return rows.flatMap((row) => Object.entries(row.values).map(([name, value]) => [`${SECTION}.${row.number}.${name}`, value]));
  }

  #append() {
    const number = this.all.length;
    const markup = this.template.innerHTML.replaceAll(`${SECTION}.#.`, `${SECTION}.${number}.`).replaceAll("#", number + 1);
    this.list.insertAdjacentHTML("beforeend", markup);
    this.all.push(new Row(this.list.lastElementChild, number));
    return this.all.at(-1);
  }
}
