// The labelled field of one input. Its value is text, the same as in the address.
globalThis.FwbField = class {
  constructor(key, name, declared, label, changed) {
    const { make, value } = fwbWords;
    Object.assign(this, { name, declared, signature: JSON.stringify(declared) });
    const id = `fwb-${key}`;
    const words = declared.type === "boolean" ? [true, false] : declared.choices;
    const choices = [...new Set([...words, ...(words.length && declared.takes_none ? [null] : [])])];
    const spelt = (choice) => `${choice?.text ?? (choice?.kind ? `${choice.number} ${choice.unit ?? ""}`.trim() : (choice ?? "none"))}`;
    const common = { id, name: key, "aria-describedby": `${id}-help` };
    const signed = Object.values(declared.bounds).some((bounds) => !bounds.some(({ side, bound }) => /from|above/.test(side) && bound.number[0] !== "-"));

    this.control = choices.length
      ? make("select", common, new Option("", ""), choices.map((choice) => new Option(value(choice, name), spelt(choice))))
      : make("input", { ...common, step: 1, spellcheck: false, inputmode: declared.type === "number" && !signed ? "decimal" : "text" });
    this.type = { date: "date", datetime: "datetime-local" }[declared.type] ?? "text";
    const units = declared.units.filter(Boolean);
    this.units = units.length > 1 && make("select", { "aria-label": `Unit of ${label}` }, units.map((unit) => new Option(unit)));
    const unit = this.units || (units.length === 1 && make("span", { id: `${id}-unit` }, units[0]));
    if (units.length === 1) this.control.setAttribute("aria-describedby", `${id}-unit ${id}-help`);
    const none = declared.takes_none && !choices.length && make("button", { type: "button", "aria-label": `${label}: none` }, "none");
    this.help = make("small", { id: `${id}-help` });
    this.element = make("div", { class: "fwb-field" }, make("label", { for: id }, label), make("div", {}, this.control, unit, none), this.help);

    this.element.addEventListener("input", () => changed(this.text));
    // A date field that holds no date reports no change.
    this.element.addEventListener("keyup", () => this.type !== "text" && changed(this.text));
    if (none) none.addEventListener("click", () => changed((this.text = this.text === "none" ? "" : "none")));
  }

  get text() {
    const typed = this.control.value.trim();
    return this.units && /[\d.,]$/.test(typed) ? `${typed} ${this.units.value}` : typed;
  }

  // Whatever a link holds shows as it is, so that the answer rests on nothing unseen.
  set text(text) {
    const { control, units } = this;
    const unit = units && this.declared.units.find((each) => text.endsWith(` ${each}`));
    if (unit) units.value = unit;
    const shown = unit ? text.slice(0, -unit.length - 1) : text;
    if (!control.options) control.type = this.type;
    control.value = shown;
    if (control.value === shown) return;
    if (control.options) control.add(new Option(shown, shown));
    else control.type = "text";
    control.value = shown;
  }

  // As {text} for the rules, perhaps with a {remark}; or the {doubt} that stops it.
  read() {
    if (this.control.validity.badInput) return { doubt: "This date is incomplete or does not exist." };
    return this.declared.type === "number" ? fwbWords.number(this.text, this.declared.whole) : { text: this.text };
  }

  // `empty` is what it means to leave the field alone.
  describe(empty, { doubt, remark } = {}) {
    if (this.control.options) this.control.options[0].text = empty || "choose";
    else this.control.placeholder = empty;
    this.control.setAttribute("aria-invalid", Boolean(doubt));
    this.help.textContent = doubt ?? remark ?? (this.declared.note ? fwbWords.message([this.declared.note]) : "");
  }
};
