// The rules of a day: the twin of `fwbrules.engine.version` and `fwbrules.engine.events`.
// A change may wait for an event that has no date. The day then lies on one side of that event or
// on the other, and a question is put to each side.

const MOST_SIDES_KEPT = 1000;
const sidesKept = new Map();
const DATED_BY = new Map();
for (const text of book.texts) {
  if (text.dated_by) DATED_BY.set(text.id, text.dated_by);
}

function sideOn(rule, day, events) {
  if (day < (book.first_day ?? ALWAYS)) {
    const title = book.title || book.name;
    fail("Undetermined", `${title} has no rules for ${day}: it covers ${book.coverage}`);
  }
  if (!(rule in book.initial)) fail("InputError", `no rule '${rule}' in ${book.name} on ${day}`);
  const key = JSON.stringify([rule, day, events]);
  if (sidesKept.size > MOST_SIDES_KEPT) sidesKept.clear();
  if (!sidesKept.has(key)) sidesKept.set(key, new Side(rule, day, events));
  return sidesKept.get(key);
}

// The last item of each key, in the order in which the keys first occur.
function uniqueBy(key, items) {
  return [...new Map(items.map((item) => [key(item), item])).values()];
}

// How one rule, and all that it can read, stands on a day, with these dates for the events.
class Side {
  // By rule: the position of its text and its caveats, or else why it has no text.
  states = new Map(Object.entries(book.initial));
  // The declaration of each input that the rule can read.
  inputs = new Map();
  // The rule, and each rule that it can read.
  names = new Set();
  // Those that ride on every answer of the day.
  commonCaveats = [];

  constructor(rule, day, events) {
    this.rule = rule;
    this.day = day;
    this.events = events;
    const changes = this.changesBegun();
    const statedBy = new Map();
    for (const change of changes) {
      const states = this.waits(change) ? change.awaiting : change.rules;
      for (const [name, state] of Object.entries(states)) {
        this.states.set(name, state);
        statedBy.set(name, change);
      }
    }
    this.orderOfChanges = changes.map((change) => book.changes.indexOf(change)).join();
    this.spreadCaveats(statedBy);
    this.findOwnInputs();
    this.findWhatIsRead();
    this.statesRead = [...this.names].map((name) => this.states.get(name));
    this.awaited = this.statesRead.find((state) => state.awaits);
  }

  waits({ event }) {
    return event !== null && !(event in this.events);
  }

  startOf({ start, event }) {
    return event && this.events[event] > start ? this.events[event] : start;
  }

  // The later text wins. On one day, an adopted change beats the book, and a draft beats both.
  changesBegun() {
    const rank = (change) => {
      const start = change.comes_last ? NEVER : this.startOf(change);
      // As text, "false" sorts before "true".
      return [this.waits(change), start, change.outside, change.draft].join();
    };
    const begun = book.changes.filter((change) => this.startOf(change) <= this.day);
    return begun.sort((a, b) => compare(rank(a), rank(b)));
  }

  // Each caveat of the day rides on every answer, or on those that read certain texts.
  spreadCaveats(statedBy) {
    const isVerified = (change) => this.day <= (change.verified_through ?? "");
    for (const { from, to, rules, caveat } of book.caveats) {
      if (this.day < from || this.day > to) continue;
      if (rules.length) {
        for (const name of rules) this.reviseCaveats(name, (caveats) => [...caveats, caveat]);
      } else if (caveat.code === "beyond_verified" && book.changes.some(isVerified)) {
        // A draft vouches for its own texts, so the doubt lies on each of the others.
        for (const [name, change] of statedBy) {
          if (!isVerified(change)) this.reviseCaveats(name, (caveats) => [caveat, ...caveats]);
        }
      } else {
        this.commonCaveats.push(caveat);
      }
    }
  }

  reviseCaveats(name, revised) {
    const state = this.states.get(name);
    if (this.text(name)) this.states.set(name, { ...state, caveats: revised(state.caveats) });
  }

  text(name) {
    return book.texts[this.states.get(name)?.text];
  }

  // The input whose day decides which text of a rule applies, if there is one.
  datedBy(name) {
    return this.text(name)?.dated_by ?? DATED_BY.get(name) ?? "";
  }

  // The rule itself, if it can be supplied; and the input that dates it, even if it has no text.
  findOwnInputs() {
    const text = this.text(this.rule);
    const own = text?.inputs[this.rule] ?? book.inputs[this.rule];
    if (own) this.inputs.set(this.rule, own);
    const dating = this.datedBy(this.rule);
    if (!text && dating in book.inputs) this.inputs.set(dating, book.inputs[dating]);
  }

  // A rule that is applied to other values does not read the names that they replace. So a text is
  // visited once for each set of replaced names.
  findWhatIsRead() {
    this.names.add(this.rule);
    const visits = new Map([[this.rule, { text: this.text(this.rule), replaced: [] }]]);
    for (const { text, replaced } of visits.values()) {
      for (const [name, replacing] of text?.mentions ?? []) {
        if (!replacing.length) {
          if (replaced.includes(name)) continue;
          const declared = text.inputs[name] ?? book.inputs[name];
          if (declared && !this.inputs.has(name)) this.inputs.set(name, declared);
        }
        if (this.states.has(name)) this.names.add(name);
        const all = [...new Set([...replaced, ...replacing])].sort();
        visits.set([name, ...all].join(), { text: this.text(name), replaced: all });
      }
    }
  }

  // One for each way in which the undated events may lie. The last has the latest texts.
  sides() {
    this.allSides ??= this.findSides();
    return this.allSides;
  }

  findSides() {
    const queue = [this];
    const found = [];
    for (const side of queue) {
      if (queue.length > book.ceilings.event_datings) return [this];
      if (side.awaited) queue.push(...side.withAwaitedEventDated());
      else found.push(side);
    }
    return uniqueBy((side) => JSON.stringify(side.statesRead), found);
  }

  // The event may never happen, or on the day of an earlier change, or today.
  withAwaitedEventDated() {
    const starts = book.changes.map((change) => this.startOf(change));
    const earlier = new Set(starts.filter((day) => day < this.day).sort());
    const sides = [NEVER, ...earlier, this.day].map((day) => {
      const events = { __proto__: null, ...this.events, [this.awaited.awaits]: day };
      return new Side(this.rule, this.day, events);
    });
    return uniqueBy((side) => side.orderOfChanges, sides);
  }

  // An evaluation that has the caller's inputs, validated, and has read nothing yet.
  start(inputs) {
    const values = new Map();
    for (const [name, given] of givenInputs(inputs)) {
      if (this.inputs.has(name)) {
        values.set(name, parse(name, this.inputs.get(name), given));
      } else if (book.input_names.includes(name)) {
        continue; // another rule reads it
      } else if (name in book.initial) {
        fail("InputError", `${name} is a rule of ${book.name} and cannot be supplied`);
      } else {
        fail("InputError", `no input '${name}' in ${book.name}`);
      }
    }
    return new Evaluation(this, values);
  }

  answer(inputs) {
    const evaluation = this.start(inputs);
    const value = evaluation.read(this.rule);
    const { caveats, assumed } = evaluation.trail;
    return { value, evaluation, caveats, assumed };
  }
}
