// A calculator on each rule that computes. It answers for the day of the picker, and keeps its
// inputs in the address as RULE.INPUT=VALUE.
(() => {
  const picker = document.querySelector(".fwb-picker");
  if (!picker || !globalThis.rulebook) return;
  const { make, message, own, title, value } = fwbWords;
  const { rules } = rulebook.about;
  const calculators = [];

  // With no day picked the page shows the latest version: today's, unless that is yet to start.
  function day() {
    const { day: picked, today, starts } = picker.dataset;
    const latest = starts.split(" ").at(-1);
    return picked || (latest > today ? latest : today);
  }

  const pick = (detail) => document.dispatchEvent(new CustomEvent("fwb-pick", { detail }));

  // Marks the cells that the answers came from. A table follows its own rule's calculator first.
  function highlight() {
    for (const each of document.querySelectorAll(".fwb-hit")) each.classList.remove("fwb-hit");
    for (const holder of document.querySelectorAll("[data-table]:not([hidden] *, .fwb-alternative *)")) {
      const [rule, position] = holder.dataset.table.split(" ");
      const readers = calculators.filter((each) => each.cells.some((cell) => cell.rule === rule));
      const reader = calculators.find((each) => each.rule === rule && each.element.open) ?? readers.at(-1);
      for (const cell of reader?.cells ?? []) {
        if (cell.rule !== rule || `${cell.table}` !== position) continue;
        const row = holder.querySelector("tbody").rows[cell.row];
        // Without columns to choose among, the row's figures are all part of the answer.
        const cells = cell.axes === 1 ? [...row.cells].slice(1) : [row.cells[cell.column + 1]];
        for (const each of [row, ...cells]) each.classList.add("fwb-hit");
      }
    }
  }

  class Calculator {
    fields = new Map();
    given = new Map();
    cells = [];

    constructor(rule) {
      this.rule = rule;
      // A field lies in one of three groups. The last two are folded.
      [this.asked, this.instead, this.usual] = [1, 2, 3].map(() => make("div", { class: "fwb-fields" }));
      const fold = (summary, group) => make("details", { class: "fwb-more" }, make("summary", {}, summary), group);
      const folds = [fold("Other figures that you can enter instead", this.instead), fold("Inputs that have a default", this.usual)];
      this.answer = make("div", { class: "fwb-answer", role: "status" });
      this.link = make("a", {}, "Link to this answer");
      const clear = make("button", { type: "button" }, "Clear");
      const actions = make("p", { class: "fwb-actions" }, this.link, clear);
      const form = make("form", { autocomplete: "off", novalidate: "", "aria-label": `Calculator: ${rules[rule].title}` }, this.asked, folds, this.answer, actions);
      this.element = make("details", { class: "fwb-calculator", "data-rule": rule }, make("summary", {}, "Calculate"), form);

      form.addEventListener("submit", (event) => event.preventDefault());
      for (const each of [this.element, folds[0]]) each.addEventListener("toggle", () => this.update());
      this.answer.addEventListener("click", ({ target }) => {
        if (target.dataset.day) pick(target.dataset.day);
      });
      this.link.addEventListener("click", (event) => {
        event.preventDefault();
        fwbShare(this.link);
      });
      clear.addEventListener("click", () => {
        for (const field of this.fields.values()) field.text = "";
        this.store([...this.given.keys()].map((name) => [name, ""]));
      });
    }

    // Takes its inputs from the address, which the reader may have gone back or forward to.
    load() {
      const prefix = `${this.rule}.`;
      const entries = [...new URLSearchParams(location.search)].filter(([key, text]) => key.startsWith(prefix) && text.trim());
      if (entries.length && !this.given.size) this.element.open = true;
      this.given = new Map(entries.map(([key, text]) => [key.slice(prefix.length), text.trim()]));
      for (const [name, field] of this.fields) {
        // Setting a field that is being typed in would move its cursor.
        if (field.text !== (this.given.get(name) ?? "")) field.text = this.given.get(name) ?? "";
      }
      this.update();
    }

    store(entries) {
      const url = new URL(location.href);
      for (const [name, text] of entries) {
        if (text) {
          this.given.set(name, text);
          url.searchParams.set(`${this.rule}.${name}`, text);
        } else {
          this.given.delete(name);
          url.searchParams.delete(`${this.rule}.${name}`);
        }
      }
      history.replaceState(history.state, "", url);
      this.update();
      document.dispatchEvent(new Event("fwb-address"));
      this.moveToItsDay();
    }

    // A rule may be tied to a date among its inputs. A year that is half typed reads as 0020.
    moveToItsDay() {
      if (this.itsDay && this.itsDay >= "1000") pick(this.itsDay);
    }

    update() {
      if (this.question?.day !== day()) this.question = new FwbQuestion(this.rule, day());
      this.cells = [];
      this.itsDay = undefined;
      this.answer.replaceChildren();
      if (this.element.open) {
        const { tone, lines, footnotes = [] } = this.work();
        const when = make("small", {}, picker.dataset.day ? `On ${day()}` : `On ${day()}, as no day is picked`, " ");
        this.answer.dataset.tone = tone;
        this.answer.append(...[when, ...lines, ...this.unseen(), ...footnotes].filter(Boolean));
        const inputs = [...this.given].map(([name, text]) => [`${this.rule}.${name}`, text]);
        this.link.href = `?${new URLSearchParams([["on", day()], ...inputs])}#${this.rule}`;
      }
      // On a day without a text there is nothing to calculate, as the page says.
      this.element.hidden = !(this.element.open || this.question.hasInputs || this.question.evaluate({}).found);
      highlight();
    }

    // Brings the fields up to date, and gives the answer.
    work() {
      const { question } = this;
      this.renewFields();
      const readings = new Map([...this.fields].map(([name, field]) => [name, this.read(field)]));
      const inputs = Object.create(null);
      for (const [name, { text, doubt }] of readings) {
        if (text && !doubt) inputs[name] = text;
      }
      const outcome = question.outcome(inputs);
      if (outcome.found) this.doubtRivals(readings, inputs, outcome.found);
      this.arrange(outcome, readings);

      const refused = [...readings.keys()].filter((name) => readings.get(name).doubt);
      if (refused.length && !outcome.error?.askOn) return fwbAnswer.toCorrect(refused, question);
      if (!outcome.found) {
        this.itsDay = outcome.error.askOn;
        const order = [...this.fields.keys()];
        const needed = outcome.needed.toSorted((a, b) => order.indexOf(a) - order.indexOf(b));
        return fwbAnswer.unanswered({ ...outcome, needed }, question, this.instead.parentNode.open);
      }
      // With an event's day entered, a table on the page may be another text than the one read.
      if (!Object.keys(question.events).some((name) => name in inputs)) this.cells = outcome.found.cells;
      return fwbAnswer.answered(outcome.found, question);
    }

    // The fields of this day, those of the rule's own facts first. One that stays the same is
    // kept, with the cursor in it.
    renewFields() {
      const { declared } = this.question;
      const facts = rules[this.rule].reads.filter((name) => own(declared, name) && !own(rules, name));
      const earlier = this.fields;
      this.fields = new Map();
      for (const name of new Set([...facts, ...Object.keys(declared)])) {
        if (declared[name].type === "list") continue;
        let field = earlier.get(name);
        if (JSON.stringify(field?.declared) !== JSON.stringify(declared[name])) {
          field = new FwbField(`${this.rule}.${name}`, name, declared[name], title(name, declared), (text) => this.store([[name, text]]));
          field.text = this.given.get(name) ?? "";
        }
        this.fields.set(name, field);
      }
      for (const [name, field] of earlier) {
        if (this.fields.get(name) !== field) field.element.remove();
      }
    }

    read(field) {
      const reading = field.read();
      const refusal = reading.text && this.question.refusal(field.name, reading.text);
      return refusal ? { doubt: message(refusal, this.question.declared) } : reading;
    }

    // No yes, no or rating is given that would turn if "10:30" meant minutes and seconds.
    doubtRivals(readings, inputs, found) {
      const unsure = [...readings].filter(([, reading]) => reading.rival);
      const isFigure = /^-?\d/.test(found.text);
      if (!unsure.length || isFigure) return;
      const rivals = Object.fromEntries(unsure.map(([name, { rival }]) => [name, rival.text]));
      const other = this.question.evaluate({ ...inputs, ...rivals }).found;
      if (!other || other.text === found.text) return;
      for (const [, reading] of unsure) reading.doubt = reading.rival.doubt;
    }

    // The group that a field belongs in now, if any. None moves while it is in use.
    groupOf(field, { needed, instead, awaited }, { doubt }) {
      if (field.text || doubt || field.hasFocus) return field.element.parentNode ?? this.asked;
      if (needed.includes(field.name) || awaited.includes(field.name)) return this.asked;
      if (instead.includes(field.name)) return this.instead;
      return this.hasDefault(field) ? this.usual : null;
    }

    hasDefault({ name, declared }) {
      return "default" in declared && !own(rules, name);
    }

    arrange(outcome, readings) {
      const lastOf = new Map();
      for (const [name, field] of this.fields) {
        const group = this.groupOf(field, outcome, readings.get(name));
        if (!group) field.element.remove();
        else if (field.element.parentNode !== group) {
          if (lastOf.has(group)) lastOf.get(group).after(field.element);
          else group.prepend(field.element);
        }
        lastOf.set(group, field.element);
        const isUsual = this.hasDefault(field) && !outcome.needed.includes(name);
        field.describe(isUsual ? `${value(field.declared.default, name)} (default)` : "", readings.get(name));
      }
      for (const group of [this.instead, this.usual]) group.parentNode.hidden = !group.children.length;
    }

    // The lines that name what was entered but may be out of sight, on the screen or on paper.
    unseen() {
      const { declared } = this.question;
      const filled = [...this.fields.values()].filter((field) => field.text);
      const changed = filled.filter((field) => this.hasDefault(field) && field.isChanged);
      const folded = filled.filter((field) => !this.hasDefault(field) && field.element.parentNode !== this.asked);
      const unused = [...this.given.keys()].filter((name) => !this.fields.has(name));
      const stated = ({ name, text, declared: { units } }) => {
        const unit = units.length === 1 && /^[^a-z€:]*\d$/i.test(text) ? ` ${units[0]}` : "";
        return `${title(name, declared)}: ${`${value(text, name)}${unit}`.trim()}`;
      };
      const line = (lead, fields) => fields.length && make("p", { class: "fwb-changed" }, make("strong", {}, lead), ` – ${fields.map(stated).join("; ")}.`);
      return [
        line("Changed from the default", changed),
        line("Also entered", folded),
        unused.length && make("small", {}, `Left out, as the rule does not read them on this day: ${unused.map((name) => title(name)).join(", ")}.`),
      ];
    }
  }

  function lastText(heading) {
    let last;
    for (let part = heading.nextElementSibling; part && part.tagName !== "H2"; part = part.nextElementSibling) {
      if (part.matches(".fwb-text")) last = part;
    }
    return last;
  }

  for (const heading of document.querySelectorAll(".fwb-picker ~ h2")) {
    const rule = lastText(heading) && own(rules, heading.id);
    if (rule?.procedure) {
      const note = make("small", {}, `No calculator: this rule is a procedure, which ${fwbAnswer.IN_PYTHON}`);
      lastText(heading).after(make("p", { class: "fwb-uncalculated" }, note));
    } else if (rule?.computes) {
      const calculator = new Calculator(heading.id);
      calculators.push(calculator);
      heading.after(calculator.element);
    }
  }
  const load = () => calculators.forEach((calculator) => calculator.load());
  document.addEventListener("fwb-day", load);
  load();
  calculators.find((calculator) => calculator.itsDay)?.moveToItsDay();
})();
