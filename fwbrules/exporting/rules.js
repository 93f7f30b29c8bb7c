// The rules of a day, and what the module exports.

const [ALWAYS, NEVER] = ["0001-01-01", "9999-12-31"];
const startOf = ({ start, event }, events) => (event && events[event] > start ? events[event] : start);
const unique = (items, key) => [...new Map(items.map((item) => [key(item), item])).values()];
const during = (day) => ({ from, to }) => from <= day && day <= to;

// How one rule, and all that it can read, stands on a day.
class Side {
  inputs = new Map();

  constructor(rule, day, events) {
    Object.assign(this, { rule, day, events, states: new Map(Object.entries(book.initial)) });
    const waits = ({ event }) => event !== null && !(event in events);
    const rank = (change) => `${change.draft}${waits(change)}${startOf(change, events)}`;
    const begun = book.changes.filter((change) => startOf(change, events) <= day);
    for (const change of begun.sort((a, b) => sign(rank(a), rank(b))))
      for (const entry of Object.entries(waits(change) ? change.awaiting : change.rules)) this.states.set(...entry);
    this.order = begun.map((change) => book.changes.indexOf(change)).join();
    for (const { rules, caveat } of book.caveats.filter(during(day)))
      for (const name of rules.filter((each) => this.text(each))) {
        const state = this.states.get(name);
        this.states.set(name, { ...state, caveats: [...state.caveats, caveat] });
      }
    this.survey();
  }

  text(name) {
    return book.texts[this.states.get(name)?.text];
  }

  survey() {
    const own = this.text(this.rule)?.inputs[this.rule] ?? book.inputs[this.rule];
    if (own) this.inputs.set(this.rule, own);
    const names = new Set([this.rule]);
    const queue = new Map([[this.rule, [this.text(this.rule), []]]]);
    for (const [text, replaced] of queue.values())
      for (const [name, replacing] of text?.mentions ?? []) {
        if (replaced.includes(name) && !replacing.length) continue;
        const declared = !replacing.length && (text.inputs[name] ?? book.inputs[name]);
        if (declared && !this.inputs.has(name)) this.inputs.set(name, declared);
        if (this.states.has(name)) names.add(name);
        const all = [...new Set([...replaced, ...replacing])].sort();
        queue.set(`${[name, ...all]}`, [this.text(name), all]);
      }
    this.read = [...names].map((name) => this.states.get(name));
    this.awaited = this.read.find((state) => state.awaits);
  }

  // One for each way in which an undated event may lie: never, before a change, or today.
  sides() {
    if (this.found) return this.found;
    const [open, found] = [[this], []];
    for (const side of open) {
      if (open.length > book.ceilings.event_datings) return [this];
      const days = book.changes.map((change) => startOf(change, side.events)).filter((day) => day < side.day);
      const dated = (day) => new Side(side.rule, side.day, { __proto__: null, ...side.events, [side.awaited.awaits]: day });
      if (side.awaited) open.push(...unique([NEVER, ...new Set(days.sort()), side.day].map(dated), (each) => each.order));
      else found.push(side);
    }
    return (this.found = unique(found, (side) => JSON.stringify(side.read)));
  }

  start(inputs) {
    const values = new Map();
    for (const [name, given] of entriesOf("inputs", inputs).filter(([, each]) => each !== undefined)) {
      if (this.inputs.has(name)) values.set(name, parse(name, this.inputs.get(name), given));
      else if (!book.input_names.includes(name))
        fail("InputError", name in book.initial ? `${name} is a rule of ${book.name} and cannot be supplied` : `no input '${name}' in ${book.name}`);
    }
    return new Evaluation(this, values);
  }

  answer(inputs) {
    const evaluation = this.start(inputs);
    const value = evaluation.read(this.rule);
    return { value, evaluation, failed: evaluation.failed.get(this.rule) ?? [], ...evaluation.trail };
  }
}

const recent = new Map();

function standing(rule, on, options) {
  const { events, strict, accept = [], explain, entered = [], ...others } = Object.fromEntries(entriesOf("options", options));
  if (!Array.isArray(accept)) fail("InputError", "accept must be a list of caveat codes");
  if (!Array.isArray(entered)) fail("InputError", "entered must be a list of names");
  for (const name of Object.keys(others)) fail("InputError", `no option '${name}'; there are events, strict, accept, explain, entered`);
  for (const code of accept) if (!book.caveat_codes.includes(code)) fail("InputError", `no caveat '${code}' to accept`);
  const [day, dated] = [parse("on", { type: "date" }, on).text, Object.create(null)];
  for (const [name, given] of entriesOf("events", events ?? {})) {
    if (!(name in book.events)) fail("InputError", `no event '${name}' in ${book.name}`);
    dated[name] = parse(`the event ${name}`, { type: "date" }, given).text;
  }
  if (day < (book.first_day ?? ALWAYS)) fail("Undetermined", `${book.title || book.name} has no rules for ${day}: it covers ${book.coverage}`);
  if (!(rule in book.initial)) fail("InputError", `no rule '${rule}' in ${book.name} on ${day}`);
  const key = JSON.stringify([rule, day, dated]);
  if (recent.size > 1000) recent.clear();
  return recent.get(key) ?? recent.set(key, new Side(rule, day, dated)).get(key);
}

// The answer under the latest text, with the caveats of all, if every side gives the same.
function agreed(today, inputs) {
  const found = today.sides().map((side) => attempt(() => side.answer(inputs), REFUSALS, (error) => ({ error })));
  const gist = ({ error, value, failed }) => error?.name ?? [value, unitOf(value), failed.map(({ name }) => name).sort()];
  const latest = found.at(-1);
  if (!found.every((each) => same(gist(each), gist(latest))))
    return today.text(today.rule) ? today.answer(inputs) : fail("Undetermined", today.awaited.reason);
  if (latest.error) throw latest.error;
  return { ...latest, caveats: [latest, ...found].flatMap(({ caveats }) => caveats), assumed: found.flatMap(({ assumed }) => assumed) };
}

function needs(today, inputs, entered = []) {
  const search = (side) => {
    const evaluation = side.start(inputs);
    evaluation.trail.entered = entered;
    return evaluation.needsOf(today.rule);
  };
  const ofSide = (side) => attempt(() => search(side), ["InputError"], () => []);
  return [...new Set(today.sides().flatMap(ofSide))];
}

/** Answers one rule on one day. Throws InputError, Undetermined, NotInForce or Unsupported. */
function evaluate(rule, on, inputs = {}, options = {}) {
  const today = standing(rule, on, options);
  const { value, evaluation, failed, caveats: met, cells, assumed, steps } = attempt(() => agreed(today, inputs), ["InputError"], (error) => {
    const names = error.missing ? needs(today, inputs) : [];
    const message = `${rule} needs ${names.join(", ")}`;
    throw names.length ? Object.assign(error, { missing: names, message, parts: [message] }) : error;
  });
  const ofDay = book.caveats.filter(during(today.day)).filter(({ rules }) => !rules.length).map(({ caveat }) => caveat);
  const caveats = [...ofDay, ...unique(met, ({ code, text }) => code + text)].map((caveat) => ({ ...caveat }));
  const refused = options.strict && caveats.find(({ code }) => !options.accept?.includes(code));
  if (refused) fail("Undetermined", `${rule} has no answer without a caveat on ${today.day} (${refused.code}: ${refused.text})`);
  const citation = evaluation.side.text(rule)?.citation ?? null;
  const failures = failed.map((condition) => evaluation.failure(condition));
  const explained = options.explain && { steps: steps.map((each) => each.evaluation.step(each.name, each.reads)) };
  return { value: recorded(value), unit: unitOf(value), text: describe(value), citation, failures, caveats, cells, assumed: [...new Set(assumed)], ...explained };
}

/** The names of the inputs that an answer may still need, given these. */
function missing(rule, on, inputs = {}, options = {}) {
  const today = standing(rule, on, options);
  const parsed = today.sides().map((side) => attempt(() => side.start(inputs), ["InputError"], (error) => error));
  if (parsed.every((each) => each instanceof Error)) throw parsed.at(-1);
  return attempt(() => (agreed(today, inputs), []), FAULTS, () => needs(today, inputs, options.entered));
}

/** The declaration of each input that the rule can read on some path, by name. */
function declarations(rule, on, options = {}) {
  const declared = standing(rule, on, options).sides().flatMap((side) => [...side.inputs]);
  return JSON.parse(JSON.stringify(Object.fromEntries(declared)));
}

for (const name of book.functions) if (!(name in FUNCTIONS)) fail("Unsupported", `this runtime lacks the function ${name}`);
