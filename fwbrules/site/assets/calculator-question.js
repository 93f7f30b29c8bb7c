// What a calculator asks of the book's export, rulebook.js: which inputs a rule has on a day,
// which of them to ask the reader for, and the answer.
globalThis.FwbQuestion = (() => {
  const { own } = fwbWords;
  const NEVER = "9999-12-31";

  return class {
    answers = new Map();

    constructor(rule, day) {
      Object.assign(this, { rule, day });
      // The day of an event that the book cannot date is asked for like an input.
      this.events = {};
      for (const [event, note] of Object.entries(rulebook.about.undated)) {
        this.events[`event.${event}`] = { event, note, title: "Day of the awaited event", type: "date", units: [], bounds: {}, choices: [] };
      }
      const { found = {} } = this.call((options) => rulebook.declarations(rule, day, options));
      delete found[rule];
      this.hasInputs = Object.keys(found).length > 0;
      this.declared = { ...found, ...this.events };
    }

    // Each keystroke and each fold asks again, mostly about the same inputs.
    once(question, work) {
      const key = JSON.stringify(question);
      if (!this.answers.has(key)) this.answers.set(key, work());
      return this.answers.get(key);
    }

    // What `work` gives for these options and inputs, as {found} or {error}.
    call(work, given = {}) {
      const inputs = Object.create(null);
      const events = { ...rulebook.about.events };
      for (const [name, text] of Object.entries(given)) {
        if (own(this.events, name)) events[this.events[name].event] = text;
        else inputs[name] = text;
      }
      try {
        return { found: work({ events }, inputs) };
      } catch (error) {
        return { error };
      }
    }

    evaluate(given, rule = this.rule) {
      const work = (options, inputs) => rulebook.evaluate(rule, this.day, inputs, { ...options, explain: true });
      return this.once(["evaluate", rule, given], () => this.call(work, given));
    }

    // `entered` are to come from the reader, though the book could work them out or has a default.
    search(given, entered = [], rule = this.rule) {
      const work = (options, inputs) => rulebook.missing(rule, this.day, inputs, { ...options, entered });
      return this.once(["missing", rule, given, entered], () => this.call(work, given));
    }

    missing(given, entered, rule) {
      return this.search(given, entered, rule).found ?? [];
    }

    // Why the rules do not take this text for this input, as the pieces of a message.
    refusal(name, text) {
      const { error } = this.search({ [name]: text });
      if (!error?.input || error.askOn) return undefined;
      return error.parts[0].name === name ? error.parts.slice(1) : error.parts;
    }

    // The inputs that are rules too: the book works them out unless they are entered.
    get derivable() {
      return Object.keys(this.declared).filter((name) => own(rulebook.about.rules, name));
    }

    // Those of them that are asked for first. A reader knows a class or a band better than the
    // means behind it. A figure is left to the book only if that takes one other figure at most.
    get askedFirst() {
      const isFigure = (name) => own(this.declared, name)?.type === "number";
      const takesSeveral = (name) => this.missing({}, this.derivable, name).filter(isFigure).length > 1;
      return this.derivable.filter((name) => !isFigure(name) || takesSeveral(name));
    }

    // The answer as {found}, or else the {error}. With it come the names of the inputs that are
    // {needed}, of those that could be entered {instead}, of the {facts} from which the book could
    // work out all that is needed, and of the events that are {awaited}.
    outcome(given) {
      const { found, error } = this.evaluate(given);
      if (found) {
        const workedOut = found.steps.filter((step) => step.derived).map((step) => step.name);
        return { found, needed: [], instead: this.derivable.filter((name) => workedOut.includes(name)), awaited: [] };
      }
      const required = this.required(error, given);
      const needed = this.missing(given, [...this.askedFirst, ...required]);
      const facts = this.missing(given, required);
      // A figure is offered while entering it would spare the reader other fields.
      const spares = (name) => {
        if (name in given || this.evaluate(given, name).found) return false;
        return !facts.length || this.missing(given, [], name).some((each) => facts.includes(each));
      };
      const instead = [...this.derivable.filter(spares), ...facts].filter((name) => !needed.includes(name));
      return { error, needed, instead, facts, awaited: this.awaited(error, given) };
    }

    // The inputs that are none by default, but must have a value in the case at hand.
    required(error, given) {
      if (error.name !== "InputError") return [];
      const isRequirement = error.parts.some((part) => part.formula);
      const named = isRequirement ? error.parts.map((part) => part.name) : [error.input];
      return named.filter((name) => own(this.declared, name)?.default === null && !(name in given));
    }

    awaited(error, given) {
      if (error.name !== "Undetermined") return [];
      const decides = (name) => this.evaluate({ ...given, [name]: NEVER }).error?.message !== error.message;
      return Object.keys(this.events).filter((name) => !(name in given) && decides(name));
    }
  };
})();
