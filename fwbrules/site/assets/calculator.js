// A calculator on each rule that computes. It runs the book's export, rulebook.js, for the day
// of the picker, and keeps its inputs in the address as RULE.INPUT=VALUE.
(() => {
  const picker = document.querySelector(".fwb-picker");
  if (!picker || !globalThis.rulebook) return;
  const { capitalised, make, message, own, title, value } = fwbWords;
  const { rules, events, undated, draftFrom } = rulebook.about;
  const CAVEATS = { beyond_verified: "Beyond verified", gap: "May be out of date", start_unknown: "Start unknown", inferred: "Reading" };
  const REFUSALS = { Undetermined: "Undetermined", NotInForce: "Not in force", InputError: "These inputs do not fit" };
  const IN_PYTHON = "cannot be run in this page. The command “fwbrules eval” and the Python library run it.";
  const calculators = [];

  // With no day picked the page shows the latest version: today's, unless that is yet to start.
  function day() {
    const today = new Date(Date.now() - new Date().getTimezoneOffset() * 6e4).toISOString().slice(0, 10);
    return picker.dataset.day || [today, picker.dataset.starts.split(" ").at(-1)].sort()[1];
  }

  // The day of an event that the book cannot date is asked for like an input.
  const eventFields = Object.fromEntries(Object.entries(undated).map(([event, note]) =>
    [`event.${event}`, { event, note, title: "Day of the awaited event", type: "date", units: [], bounds: {}, choices: [] }]));

  // What one of the export's functions gives, as {found} or {error}.
  function ask(question, rule, given) {
    const [inputs, dated] = [Object.create(null), { ...events }];
    for (const [name, text] of Object.entries(given ?? {})) {
      if (own(eventFields, name)) dated[eventFields[name].event] = text;
      else inputs[name] = text;
    }
    try {
      return { found: rulebook[question](rule, day(), ...(given ? [inputs] : []), { events: dated }) };
    } catch (error) {
      return { error };
    }
  }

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
    cells = [];

    constructor(rule) {
      this.rule = rule;
      this.needed = make("div", { class: "fwb-fields" });
      this.usual = make("div", { class: "fwb-fields" });
      this.more = make("details", { class: "fwb-more" }, make("summary", {}, "Inputs that have a default"), this.usual);
      this.answer = make("div", { class: "fwb-answer", role: "status" });
      this.link = make("a", {}, "Link to this answer");
      const clear = make("button", { type: "button" }, "Clear");
      const form = make("form", { autocomplete: "off", novalidate: "", "aria-label": `Calculator: ${rules[rule].title}` },
        this.needed, this.more, this.answer, make("p", { class: "fwb-actions" }, this.link, clear));
      this.element = make("details", { class: "fwb-calculator", "data-rule": rule }, make("summary", {}, "Calculate"), form);
      form.addEventListener("submit", (event) => event.preventDefault());
      this.element.addEventListener("toggle", () => this.update());
      clear.addEventListener("click", () => {
        for (const field of this.fields.values()) field.text = "";
        this.store([...this.given.keys()].map((name) => [name, ""]));
      });
    }

    // Takes its inputs from the address, which the reader may have gone back or forward to.
    load() {
      const entries = [...new URLSearchParams(location.search)].filter(([key, text]) => key.startsWith(`${this.rule}.`) && text.trim());
      const before = this.given?.size;
      this.given = new Map(entries.map(([key, text]) => [key.slice(this.rule.length + 1), text.trim()]));
      for (const [name, field] of this.fields) field.text = this.given.get(name) ?? "";
      if (this.given.size && !before) this.element.open = true;
      this.update();
    }

    store(entries) {
      const url = new URL(location.href);
      for (const [name, text] of entries) {
        if (text) this.given.set(name, text);
        else this.given.delete(name);
        url.searchParams[text ? "set" : "delete"](`${this.rule}.${name}`, ...(text ? [text] : []));
      }
      this.update();
      history.replaceState(history.state, "", url);
      document.dispatchEvent(new Event("fwb-address"));
    }

    update() {
      this.cells = [];
      this.answer.replaceChildren();
      if (this.element.open) {
        const [tone, ...lines] = this.work();
        const when = picker.dataset.day ? `On ${day()}` : `On ${day()}, as no day is picked`;
        const draft = draftFrom && draftFrom <= day() && make("mark", { class: "fwb-draft" }, "With a draft laid on top");
        const unused = [...this.given.keys()].filter((name) => !this.fields.has(name));
        const left = unused.length && `Left out, as the rule does not read them on this day: ${unused.map((name) => title(name)).join(", ")}.`;
        this.answer.dataset.tone = tone;
        this.answer.append(...[make("small", {}, when, " ", draft), ...lines, left && make("small", {}, left)].filter(Boolean));
        const inputs = [...this.given].map(([name, text]) => [`${this.rule}.${name}`, text]);
        this.link.href = `?${new URLSearchParams([["on", day()], ...inputs])}#${this.rule}`;
      }
      // On a day without a text there is nothing to calculate, as the page says.
      const reads = () => Object.keys(ask("declarations", this.rule).found ?? {}).some((name) => name !== this.rule);
      this.element.hidden = !this.element.open && !reads() && !ask("evaluate", this.rule, {}).found;
      highlight();
    }

    // The fields of this day. One that stays the same is kept, with the cursor in it.
    renew(declared) {
      for (const [name, field] of this.fields) {
        if (field.signature === JSON.stringify(own(declared, name))) continue;
        field.element.remove();
        this.fields.delete(name);
      }
      const isRule = (name) => Object.hasOwn(rules, name);
      const facts = rules[this.rule].reads.filter((name) => !isRule(name)); // its own come first
      const last = new Map();
      for (const name of new Set([...facts, ...Object.keys(declared)])) {
        if (name === this.rule || !own(declared, name) || declared[name].type === "list") continue;
        const group = "default" in declared[name] && !isRule(name) ? this.usual : this.needed;
        if (!this.fields.has(name)) {
          const field = new FwbField(`${this.rule}.${name}`, name, declared[name], title(name, declared), (text) => this.store([[name, text]]));
          field.text = this.given.get(name) ?? "";
          this.fields.set(name, field);
          group.insertBefore(field.element, last.has(group) ? last.get(group).nextSibling : group.firstChild);
          if (field.text && group === this.usual) this.more.open = true;
        }
        last.set(group, this.fields.get(name).element);
      }
      this.more.hidden = !this.usual.children.length;
    }

    // Brings the fields up to date, and gives the answer's tone and its lines.
    work() {
      const declared = { ...ask("declarations", this.rule).found, ...eventFields };
      this.renew(declared);
      const [inputs, readings] = [Object.create(null), new Map()];
      for (const [name, field] of this.fields) {
        const reading = field.read();
        const { error } = reading.text ? ask("missing", this.rule, { [name]: reading.text }) : {};
        if (error?.input) reading.doubt = message(error.parts.slice(error.parts[0].name === name ? 1 : 0), declared);
        else if (reading.text) inputs[name] = reading.text;
        readings.set(name, reading);
      }
      const { found, error } = ask("evaluate", this.rule, inputs);
      const { found: missing = [] } = ask("missing", this.rule, inputs);
      const decides = (name) => ask("evaluate", this.rule, { ...inputs, [name]: "9999-12-31" }).error?.message !== error.message;
      const awaited = error?.name === "Undetermined" ? Object.keys(eventFields).filter((name) => !inputs[name] && decides(name)) : [];
      const refused = [...readings.keys()].filter((name) => readings.get(name).doubt);

      for (const [name, field] of this.fields) {
        const derived = Object.hasOwn(rules, name) && !missing.includes(name);
        // A rule that may be entered is offered while that would spare the reader other fields.
        const spares = () => error && ask("evaluate", name, inputs).error &&
          (!missing.length || ask("missing", name, inputs).found?.some((each) => missing.includes(each)));
        const usual = field.element.parentNode === this.usual;
        field.element.hidden = !(usual || field.text || [...missing, ...refused, ...awaited].includes(name) ||
          field.element.contains(document.activeElement) || (derived && spares()));
        field.describe(usual ? `${value(declared[name].default, name)} (default)` : derived ? "if you know it" : "",
          { remark: derived && !field.text ? "Otherwise it is worked out." : undefined, ...readings.get(name) });
      }

      const titles = (names) => names.map((name) => title(name, declared)).join("; ");
      const lead = (text) => make("strong", {}, text);
      if (refused.length) return ["open", make("p", {}, lead("No answer yet."), ` Please correct: ${titles(refused)}.`)];
      if (found) return this.answered(found, declared);
      if (error.name === "Unsupported" || missing.some((name) => declared[name]?.type === "list")) {
        return ["refused", make("p", {}, lead("No answer here."), ` This case needs a procedure or a list, which ${IN_PYTHON}`)];
      }
      if (missing.length) return ["open", make("p", {}, lead("No answer yet."), ` Still needed: ${titles(missing)}.`)];
      const absence = (name) => [
        `“${title(name)}” ${error.name === "NotInForce" ? "is not in force" : "has no known text"} on this day. `,
        make("a", { href: rules[name].page.replace("#", `?on=${day()}#`) }, "See why."),
      ];
      const reason = awaited.length
        ? "The answer depends on an event whose day the book does not know. Enter that day, or any later one if it had not happened yet."
        : error.absent ? absence(error.absent) : message(error.parts ?? [error.message], declared);
      return ["refused", make("p", {}, lead(`${REFUSALS[error.name] ?? "The book has a fault"}. `), reason)];
    }

    answered({ value: result, unit, citation, failures, caveats, cells, assumed }, declared) {
      // With an event's day entered, a table on the page may be another text than the one read.
      this.cells = Object.keys(eventFields).some((name) => this.given.has(name)) ? [] : cells;
      const shown = value(unit ? `${result} ${unit}` : result, this.rule);
      const failed = failures.map((failure) => {
        const [lead, reason] = this.failure(failure, declared);
        return make("li", {}, make("strong", {}, `${capitalised(lead)}: `), reason, " ", make("small", {}, `(${failure.citation})`));
      });
      const defaults = assumed.map((name) => `${title(name, declared)}: ${value(declared[name]?.default, name)}`);
      return [
        result === false ? "no" : "yes",
        make("p", { class: "fwb-result" }, make("span", {}, `${rules[this.rule].title}: `), make("strong", {}, shown)),
        failed.length && make("ul", { class: "fwb-failures", "aria-label": "Not met" }, failed),
        ...caveats.map(({ code, text }) => make("p", { class: "fwb-warning" }, make("mark", { class: "fwb-caveat" }, CAVEATS[code] ?? code), " ", message([text]))),
        defaults.length && make("small", {}, `Assumed by default – ${defaults.join("; ")}.`),
        citation && make("small", {}, `Source: ${citation}`),
      ];
    }

    // What failed and why. The title of the one fact that it tests says more than its own name.
    failure({ name, parts, actual, limit }, declared) {
      const [first] = parts;
      if (parts.length === 1 && /^(true|false)$/.test(first.value)) return [title(first.name, declared), `${value(first.value)}.`];
      const isTitled = own(own(rulebook.about.choices, this.rule), name);
      const lead = first.of && !isTitled ? title(first.of, declared) : value(name, this.rule);
      if (parts.some((part) => part.formula)) return [lead, "not met."];
      return [lead, (actual === null && limit === null ? "not met. " : "") + message(parts, declared)];
    }
  }

  for (const heading of document.querySelectorAll(".fwb-picker ~ h2")) {
    let last;
    for (let part = heading.nextElementSibling; part && part.tagName !== "H2"; part = part.nextElementSibling) {
      if (part.matches(".fwb-text")) last = part;
    }
    const rule = last && own(rules, heading.id);
    if (rule?.procedure) {
      last.after(make("p", { class: "fwb-uncalculated" }, make("small", {}, `No calculator: this rule is a procedure, which ${IN_PYTHON}`)));
    } else if (rule?.computes) {
      calculators.push(new Calculator(heading.id));
      heading.after(calculators.at(-1).element);
    }
  }
  const load = () => calculators.forEach((calculator) => calculator.load());
  document.addEventListener("fwb-day", load);
  load();
})();
