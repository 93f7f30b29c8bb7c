// The rules of a day, and what the module exports.

const [ALWAYS, NEVER] = ["0001-01-01", "9999-12-31"];
const startOf = ({ start, event }, events) => (event && events[event] > start ? events[event] : start);
const unique = (items, key) => [...new Map(items.map((item) => [key(item), item])).values()];
const DATED_BY = new Map(book.texts.filter((text) => text.dated_by).map((text) => [text.id, text.dated_by]));
const during = (day) => ({ from, to }) => from <= day && day <= to;

// How one rule, and all that it can read, stands on a day.
class Side {
  inputs = new Map();

  constructor(rule, day, events) {
    Object.assign(this, { rule, day, events, states: new Map(Object.entries(book.initial)) });
    // One order of texts: the later wins. On one day, an adopted change beats the book, and a draft both.
    const waits = ({ event }) => event !== null && !(event in events);
    const rank = (change) => [waits(change), change.comes_last ? NEVER : startOf(change, events), change.outside, change.draft].join();
    const begun = book.changes.filter((change) => startOf(change, events) <= day).sort((a, b) => sign(rank(a), rank(b)));
    const statedBy = new Map();
    for (const change of begun)
      for (const [name, state] of Object.entries(waits(change) ? change.awaiting : change.rules)) {
        this.states.set(name, state);
        statedBy.set(name, change);
      }
    this.order = begun.map((change) => book.changes.indexOf(change)).join();
    this.spreadCaveats(statedBy);
    this.survey();
  }

  // Each caveat of the day rides on every answer, or on those that read certain texts.
  spreadCaveats(statedBy) {
    const isChecked = (change) => this.day <= (change.verified_through ?? "");
    const revise = (name, revised) => {
      const state = this.states.get(name);
      if (this.text(name)) this.states.set(name, { ...state, caveats: revised(state.caveats) });
    };
    this.commonCaveats = [];
    for (const { rules, caveat } of book.caveats.filter(during(this.day))) {
      if (rules.length) {
        for (const name of rules) revise(name, (caveats) => [...caveats, caveat]);
      } else if (caveat.code === "beyond_verified" && book.changes.some(isChecked)) {
        // A draft vouches for its own texts, so the doubt lies on each of the others.
        for (const [name, change] of statedBy) if (!isChecked(change)) revise(name, (caveats) => [caveat, ...caveats]);
      } else {
        this.commonCaveats.push(caveat);
      }
    }
  }

  text(name) {
    return book.texts[this.states.get(name)?.text];
  }

  // The input whose day decides which text of a rule applies, if there is one.
  datedBy(name) {
    return this.text(name)?.dated_by ?? DATED_BY.get(name) ?? "";
  }

  // Finds the inputs and the rules that the rule can read, directly or not.
  survey() {
    const own = this.text(this.rule)?.inputs[this.rule] ?? book.inputs[this.rule];
    if (own) this.inputs.set(this.rule, own);
    const dating = this.datedBy(this.rule);
    if (!this.text(this.rule) && dating in book.inputs) this.inputs.set(dating, book.inputs[dating]);
    const names = (this.names = new Set([this.rule]));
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

function sideOn(rule, day, events) {
  if (day < (book.first_day ?? ALWAYS)) fail("Undetermined", `${book.title || book.name} has no rules for ${day}: it covers ${book.coverage}`);
  if (!(rule in book.initial)) fail("InputError", `no rule '${rule}' in ${book.name} on ${day}`);
  const key = JSON.stringify([rule, day, events]);
  if (recent.size > 1000) recent.clear();
  if (!recent.has(key)) recent.set(key, new Side(rule, day, events));
  return recent.get(key);
}

// The side that a caller asks for, once the arguments are validated.
function askedSide(rule, on, options) {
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
  return sideOn(rule, day, dated);
}

// The doubts about the days that date the rule, or a rule that it reads. A day that lies under
// another text than the day asked for is refused.
function caveatsOfDates(today, inputs) {
  const given = new Map(entriesOf("inputs", inputs).filter(([, each]) => each !== undefined));
  const texts = (side) => JSON.stringify([...side.names].sort().map((name) => [name, side.states.get(name).text ?? side.states.get(name).reason]));
  const caveats = [];
  for (const name of today.names) {
    const input = today.datedBy(name);
    if (!given.has(input) || given.has(name)) continue;
    const day = attempt(() => toMoment(given.get(input), "date").text, ["Refused"], () => today.day);
    if (day === today.day) continue;
    const follows = said`${{ name }} follows the text in force on ${{ name: input }}`;
    const then = attempt(() => sideOn(name, day, today.events), ["Undetermined"], (error) => fail("Undetermined", said`${follows}, and ${error.parts}`));
    if (texts(then) !== texts(sideOn(name, today.day, today.events)))
      fail("InputError", said`${follows} = ${day}, which is not the text of ${today.day}; ask for ${day}`, { input, askOn: day });
    const ofTexts = then.read.flatMap((state) => state.caveats ?? []);
    caveats.push(...then.commonCaveats, ...ofTexts.filter(({ code }) => ["beyond_verified", "gap", "start_unknown"].includes(code)));
  }
  return caveats;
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

// Whether a value complies, by what true means for its rule; null if it is no verdict.
function passed(value, { verdict }) {
  if (typeof value !== "boolean" || verdict === "none") return null;
  return verdict === "breach" ? !value : value;
}

/** Answers one rule on one day. Throws InputError, Undetermined, NotInForce or Unsupported. */
function evaluate(rule, on, inputs = {}, options = {}) {
  const today = askedSide(rule, on, options);
  const ofDates = caveatsOfDates(today, inputs);
  const { value, evaluation, failed, caveats: met, cells, assumed, steps } = attempt(() => agreed(today, inputs), ["InputError"], (error) => {
    const names = error.missing ? needs(today, inputs) : [];
    const message = `${rule} needs ${names.join(", ")}`;
    throw names.length ? Object.assign(error, { missing: names, message, parts: [message] }) : error;
  });
  const caveats = unique([...today.commonCaveats, ...ofDates, ...met], ({ code, text }) => code + text).map((caveat) => ({ ...caveat }));
  // The caller asked for a draft, so `strict` lets that caveat pass.
  const refused = options.strict && caveats.find(({ code }) => code !== "draft" && !options.accept?.includes(code));
  if (refused) fail("Undetermined", `${rule} has no answer without a caveat on ${today.day} (${refused.code}: ${refused.text})`);
  const text = evaluation.side.text(rule);
  const result = {
    value: recorded(value),
    passed: passed(value, text ?? book.texts.findLast(({ id }) => id === rule)),
    unit: unitOf(value),
    text: describe(value),
    citation: text?.citation ?? null,
    failures: failed.map((condition) => evaluation.failure(condition, rule)),
    caveats,
    cells,
    assumed: [...new Set(assumed)],
  };
  if (options.explain) result.steps = steps.map((each) => each.evaluation.step(each.name, each.reads));
  return result;
}

/** The names of the inputs that an answer may still need, given these. */
function missing(rule, on, inputs = {}, options = {}) {
  const today = askedSide(rule, on, options);
  const parsed = today.sides().map((side) => attempt(() => side.start(inputs), ["InputError"], (error) => error));
  if (parsed.every((each) => each instanceof Error)) {
    caveatsOfDates(today, inputs); // the text of the right day may take what this one refuses
    throw parsed.at(-1);
  }
  const isAnswered = attempt(() => caveatsOfDates(today, inputs) && agreed(today, inputs), FAULTS, () => false);
  return isAnswered ? [] : needs(today, inputs, options.entered);
}

/** The declaration of each input that the rule can read on some path, by name. */
function declarations(rule, on, options = {}) {
  const declared = askedSide(rule, on, options).sides().flatMap((side) => [...side.inputs]);
  return JSON.parse(JSON.stringify(Object.fromEntries(declared)));
}

for (const name of book.functions) if (!(name in FUNCTIONS)) fail("Unsupported", `this runtime lacks the function ${name}`);
