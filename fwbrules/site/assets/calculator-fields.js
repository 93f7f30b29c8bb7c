// The labelled field of one input. Its value is text, the same as in the address.
globalThis.FwbField = (() => {
  const { clock, make, message, number, value } = fwbWords;
  const CONTROLS = { date: "date", datetime: "datetime-local" };
  const UNITS_OF_TIME = ["ms", "s", "minutes", "hours"];

  // What a list to choose from offers; nothing for an input that is typed.
  function choicesOf(declared) {
    const choices = declared.type === "boolean" ? [true, false] : declared.choices;
    return choices.length && declared.takes_none ? [...new Set([...choices, null])] : choices;
  }

  // A choice as the rules and the address spell it.
  function spelt(choice) {
    if (choice?.kind) return choice.text ?? `${choice.number} ${choice.unit ?? ""}`.trim();
    return `${choice ?? "none"}`;
  }

  function mayBeNegative(declared) {
    const rulesItOut = ({ side, bound }) => ["from", "above"].includes(side) && !bound.number.startsWith("-");
    return Object.values(declared.bounds).some((bounds) => !bounds.some(rulesItOut));
  }

  return class {
    // `key` names the field in the address. `changed` is called with its text at each change.
    constructor(key, name, declared, label, changed) {
      const id = `fwb-${key}`;
      const choices = choicesOf(declared);
      const units = declared.units.filter(Boolean);
      Object.assign(this, { name, declared, choices: choices.map(spelt) });
      this.type = CONTROLS[declared.type] ?? "text";
      this.isDuration = units.some((unit) => UNITS_OF_TIME.includes(unit));

      const common = { id, name: key, "aria-describedby": units.length === 1 ? `${id}-unit ${id}-help` : `${id}-help` };
      if (choices.length) {
        // Where none is the default, the first entry stands for it.
        const offered = choices.filter((choice) => choice !== null || declared.default !== null);
        const options = offered.map((choice) => new Option(value(choice, name), spelt(choice)));
        this.control = make("select", common, new Option("", ""), options);
      } else {
        // A phone's keys for decimals have no minus and no colon.
        const isDecimal = declared.type === "number" && !mayBeNegative(declared) && !this.isDuration;
        this.control = make("input", { ...common, step: 1, spellcheck: false, inputmode: isDecimal ? "decimal" : "text" });
      }

      const box = make("div", {}, this.control);
      if (units.length === 1) box.append(make("span", { id: `${id}-unit` }, units[0]));
      if (units.length > 1) {
        this.units = make("select", { "aria-label": `Unit of ${label}` }, units.map((unit) => new Option(unit)));
        box.append(this.units);
      }
      if (declared.takes_none && declared.default !== null && !choices.length) {
        const none = make("button", { type: "button", "aria-label": `${label}: none` }, "none");
        none.addEventListener("click", () => {
          this.text = this.text === "none" ? "" : "none";
          changed(this.text);
        });
        box.append(none);
      }
      this.help = make("small", { id: `${id}-help` });
      this.element = make("div", { class: "fwb-field" }, make("label", { for: id }, label), box, this.help);

      this.element.addEventListener("input", () => changed(this.text));
      // A date field that holds no date reports no change.
      if (this.type !== "text") this.element.addEventListener("keyup", () => changed(this.text));
    }

    get text() {
      const typed = this.control.value.trim();
      const lacksUnit = this.units && /^[^a-z€:]*[\d.,]$/i.test(typed);
      return lacksUnit ? `${typed} ${this.units.value}` : typed;
    }

    // Whatever a link holds is shown, so that the answer rests on nothing unseen.
    set text(text) {
      const { control, units } = this;
      const unit = units && this.declared.units.find((each) => text.endsWith(` ${each}`));
      if (unit) units.value = unit;
      const shown = unit ? text.slice(0, -unit.length - 1) : text;
      if (!control.options) control.type = this.type;
      control.value = shown;
      if (control.value === shown) return;
      if (control.options) control.add(new Option(value(shown, this.name), shown));
      else control.type = "text";
      control.value = shown;
    }

    get isChanged() {
      return this.text !== "" && this.text !== spelt(this.declared.default);
    }

    get hasFocus() {
      return this.element.contains(document.activeElement);
    }

    // As {text} for the rules, perhaps with a {remark}; or the {doubt} that stops it.
    read() {
      const { text, declared } = this;
      if (this.control.validity.badInput) return { doubt: "This date is incomplete or does not exist." };
      if (text && this.choices.length && !this.choices.includes(text)) return { doubt: "The text of this day has no such choice." };
      if (declared.type !== "number") return { text };
      return (this.isDuration && clock(text)) || number(text, declared.whole);
    }

    // `empty` is what it means to leave the field alone.
    describe(empty, { doubt, remark }) {
      if (this.control.options) this.control.options[0].text = empty || "choose";
      else this.control.placeholder = empty;
      this.control.setAttribute("aria-invalid", Boolean(doubt));
      const { note } = this.declared;
      this.help.textContent = doubt ?? remark ?? (note ? message([note]) : "");
    }
  };
})();
