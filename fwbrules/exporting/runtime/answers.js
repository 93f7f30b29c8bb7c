// What the module exports: `evaluate`, `missing` and `declarations`.

const OPTIONS = ["events", "strict", "accept", "explain", "entered"];
// The caveats that doubt which text was in force on a day.
const DOUBTS_OF_A_DAY = ["beyond_verified", "gap", "start_unknown"];

/** Answers one rule on one day. Throws InputError, Undetermined, NotInForce or Unsupported. */
function evaluate(rule, on, inputs = {}, options = {}) {
  const today = askedSide(rule, on, options);
  const ofDates = caveatsOfDates(today, inputs);
  const answer = answerOrMissing(today, inputs);
  const { value, evaluation } = answer;
  const met = [...today.commonCaveats, ...ofDates, ...answer.caveats];
  const caveats = uniqueBy(({ code, text }) => code + text, met);
  if (options.strict) refuseCaveats(today, caveats, options.accept ?? []);
  const text = evaluation.side.text(rule);
  const result = {
    value: recorded(value),
    passed: passed(value, text ?? book.texts.findLast(({ id }) => id === rule)),
    unit: unitOf(value),
    text: describe(value),
    citation: text?.citation ?? null,
    failures: failuresOf(evaluation, rule),
    caveats: caveats.map((caveat) => ({ ...caveat })),
    cells: evaluation.trail.cells,
    assumed: [...new Set(answer.assumed)],
  };
  if (options.explain) result.steps = evaluation.trail.steps.map(explained);
  return result;
}

/** The names of the inputs that an answer may still need, given these. */
function missing(rule, on, inputs = {}, options = {}) {
  const today = askedSide(rule, on, options);
  refuseBadInputs(today, inputs);
  try {
    caveatsOfDates(today, inputs);
    agreedAnswer(today, inputs);
    return [];
  } catch (error) {
    if (!FAULTS.includes(error.name)) throw error;
    return missingOnAnySide(today, inputs, options.entered);
  }
}

/** The declaration of each input that the rule can read on some path, by name. */
function declarations(rule, on, options = {}) {
  const sides = askedSide(rule, on, options).sides();
  const declared = Object.fromEntries(sides.flatMap((side) => [...side.inputs]));
  return JSON.parse(JSON.stringify(declared)); // a copy, which the caller may change
}

// The side that a caller asks for, once the arguments are validated.
function askedSide(rule, on, options) {
  const given = entriesOf("options", options);
  const { events, accept = [], entered = [] } = options;
  if (!Array.isArray(accept)) fail("InputError", "accept must be a list of caveat codes");
  if (!Array.isArray(entered)) fail("InputError", "entered must be a list of names");
  for (const [name] of given) {
    if (!OPTIONS.includes(name)) {
      fail("InputError", `no option '${name}'; there are ${OPTIONS.join(", ")}`);
    }
  }
  for (const code of accept) {
    if (!book.caveat_codes.includes(code)) fail("InputError", `no caveat '${code}' to accept`);
  }
  const day = parse("on", { type: "date" }, on).text;
  const dated = Object.create(null);
  for (const [name, when] of entriesOf("events", events ?? {})) {
    if (!(name in book.events)) fail("InputError", `no event '${name}' in ${book.name}`);
    dated[name] = parse(`the event ${name}`, { type: "date" }, when).text;
  }
  return sideOn(rule, day, dated);
}

// Throws if no side takes the inputs.
function refuseBadInputs(today, inputs) {
  let refusal;
  for (const side of today.sides()) {
    try {
      side.start(inputs);
      return;
    } catch (error) {
      if (error.name !== "InputError") throw error;
      refusal = error;
    }
  }
  caveatsOfDates(today, inputs); // the text of the right day may take what this one refuses
  throw refusal;
}

// The caller asked for a draft, so `strict` lets that caveat pass.
function refuseCaveats({ rule, day }, caveats, accepted) {
  const refused = caveats.find(({ code }) => code !== "draft" && !accepted.includes(code));
  if (!refused) return;
  const caveat = `${refused.code}: ${refused.text}`;
  fail("Undetermined", `${rule} has no answer without a caveat on ${day} (${caveat})`);
}

// The doubts about the days that date the rule, or a rule that it reads. A day that lies under
// another text than the day asked for is refused.
function caveatsOfDates(today, inputs) {
  const given = givenInputs(inputs);
  const caveats = [];
  for (const name of today.names) {
    const input = today.datedBy(name);
    if (!given.has(input) || given.has(name)) continue;
    // What is no date is refused later, with the other inputs.
    const day = attempt(
      () => toDate(given.get(input)).text,
      ["Refused"],
      () => today.day,
    );
    if (day === today.day) continue;
    const then = sideDatedBy(input, name, day, today);
    const ofTexts = then.statesRead.flatMap((state) => state.caveats ?? []);
    caveats.push(...then.commonCaveats);
    caveats.push(...ofTexts.filter(({ code }) => DOUBTS_OF_A_DAY.includes(code)));
  }
  return caveats;
}

// The side of a rule on the day that an input gives, which must have the texts of today.
function sideDatedBy(input, name, day, today) {
  const follows = said`${{ name }} follows the text in force on ${{ name: input }}`;
  const then = attempt(
    () => sideOn(name, day, today.events),
    ["Undetermined"],
    (error) => fail("Undetermined", said`${follows}, and ${error.parts}`),
  );
  if (textsOf(then) !== textsOf(sideOn(name, today.day, today.events))) {
    const other = said`${follows} = ${day}, which is not the text of ${today.day}`;
    fail("InputError", said`${other}; ask for ${day}`, { input, askOn: day });
  }
  return then;
}

// Equal for two sides that read the same texts.
function textsOf(side) {
  const texts = [...side.names].sort().map((name) => {
    const { text, reason } = side.states.get(name);
    return [name, text ?? reason];
  });
  return JSON.stringify(texts);
}

// If an input is missing, the error names all that are.
function answerOrMissing(today, inputs) {
  try {
    return agreedAnswer(today, inputs);
  } catch (error) {
    const names = error.missing ? missingOnAnySide(today, inputs) : [];
    if (!names.length) throw error;
    const message = `${today.rule} needs ${names.join(", ")}`;
    throw Object.assign(error, { missing: names, message, parts: [message] });
  }
}

// The answer under the latest text, with the caveats of all, if every side gives the same.
function agreedAnswer(today, inputs) {
  const answers = today.sides().map((side) =>
    attempt(
      () => side.answer(inputs),
      REFUSALS,
      (error) => ({ error }),
    ),
  );
  const latest = answers.at(-1);
  if (!answers.every((each) => same(gistOf(each), gistOf(latest)))) {
    if (!today.text(today.rule)) fail("Undetermined", today.awaited.reason);
    return today.answer(inputs);
  }
  if (latest.error) throw latest.error;
  return {
    ...latest,
    caveats: [latest, ...answers].flatMap(({ caveats }) => caveats),
    assumed: answers.flatMap(({ assumed }) => assumed),
  };
}

// What two answers must share to be the same.
function gistOf({ error, value, evaluation }) {
  if (error) return error.name;
  const failed = evaluation.failed.get(evaluation.side.rule) ?? [];
  return [value, unitOf(value), failed.map(({ name }) => name).sort()];
}

function missingOnAnySide(today, inputs, entered = []) {
  const names = today.sides().flatMap((side) => {
    try {
      const evaluation = side.start(inputs);
      evaluation.trail.entered = entered;
      return new MissingInputs(evaluation).ofName(today.rule);
    } catch (error) {
      if (error.name !== "InputError") throw error;
      return [];
    }
  });
  return [...new Set(names)];
}

// Whether a value complies, by what true means for its rule; null if it is no verdict.
function passed(value, { verdict }) {
  if (typeof value !== "boolean" || verdict === "none") return null;
  return verdict === "breach" ? !value : value;
}

// One name that was read, as `evaluate` gives it with the option `explain`.
function explained({ name, reads, evaluation }) {
  return {
    name,
    text: describe(evaluation.values.get(name)),
    derived: !evaluation.supplied.has(name) && Boolean(evaluation.side.text(name)),
    reads: [...reads],
    failures: failuresOf(evaluation, name),
  };
}
