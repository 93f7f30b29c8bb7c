// Values, and the operators and functions of a formula: the twin of `fwbrules.values`.
// A value is null, a boolean, a word, an array, or an object with a `kind`.

// A value from the form in which the export writes it.
function revived(value) {
  if (Array.isArray(value)) return value.map(revived);
  if (value?.fields) return { ...value, fields: revived(value.fields) };
  if (isNumber(value)) return quantity(decimal(value.amount), UNITS.get(value.unit));
  return value;
}

// As a rulebook would write it.
function describe(value) {
  if (Array.isArray(value)) return `[${value.map(describe).join(", ")}]`;
  if (isNumber(value)) return `${numberText(numberOf(value))} ${value.unit.symbol}`.trimEnd();
  if (value?.fields) {
    const fields = value.fields.map(([key, item]) => `${key}: ${describe(item)}`);
    return `{${fields.join(", ")}}`;
  }
  return value?.text ?? `${value ?? "none"}`;
}

// As a record holds it, and as the caller gets it.
function recorded(value) {
  if (Array.isArray(value)) return value.map(recorded);
  if (isNumber(value)) return numberText(numberOf(value));
  if (value?.fields) {
    return Object.fromEntries(value.fields.map(([key, item]) => [key, recorded(item)]));
  }
  return value?.text ?? value;
}

function isWord(value) {
  return typeof value === "string";
}

function truth(value) {
  if (typeof value !== "boolean") mismatch("take as true or false", value);
  return value;
}

// -1, 0 or 1, for two of JavaScript's own numbers or texts.
function compare(a, b) {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

// -1, 0 or 1, for two values.
function order(a, b) {
  if (isNumber(a) && isNumber(b)) {
    sharedUnit(a, b);
    return compare(a.amount.top * b.amount.bottom, b.amount.top * a.amount.bottom);
  }
  if (a?.kind === "period" && a.unit === b?.unit) return compare(a.count, b.count);
  const isOnAClock = ["date", "datetime", "time"].includes(a?.kind);
  if (isOnAClock && a.kind === b?.kind) return compare(a.text, b.text);
  return mismatch("compare", a, b);
}

// Unlike `equal`, it takes numbers in units that do not mix as different.
function same(a, b) {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, at) => same(item, b[at]));
  }
  if (!a?.kind || a.kind !== b?.kind) return a === b;
  if (a.fields) return same(sortedFields(a), sortedFields(b));
  if (a.kind === "period") return a.count === b.count && a.unit === b.unit;
  if (!isNumber(a)) return a.text === b.text;
  if (!common(a.unit, b.unit)) return false;
  return a.amount.top === b.amount.top && a.amount.bottom === b.amount.bottom;
}

function sortedFields(mapping) {
  return [...mapping.fields].sort(([a], [b]) => compare(a, b));
}

function equal(a, b) {
  return isNumber(a) && isNumber(b) ? order(a, b) === 0 : same(a, b);
}

function isAmong(value, list) {
  if (!Array.isArray(list)) mismatch("search", describe(list));
  return list.some((item) => equal(value, item));
}

function expectNumbers(action, a, b) {
  if (!isNumber(a) || !isNumber(b)) mismatch(action, a, b);
}

// By the names that Python's `ast` has for them.
const OPERATORS = {
  Add(a, b) {
    const longest = book.ceilings.computed_word_length;
    if (isWord(a) && isWord(b) && [...(a + b)].length <= longest) return a + b;
    if (a?.kind === "time" && isDuration(b)) return later(a, b);
    if (b?.kind === "time" && isDuration(a)) return later(b, a);
    expectNumbers("add", a, b);
    return quantity(plus(a.amount, b.amount), sharedUnit(a, b));
  },
  Sub(a, b) {
    if (a?.kind === "time" && isDuration(b)) return later(a, negate(b));
    expectNumbers("subtract", a, b);
    return quantity(plus(a.amount, negate(b).amount), sharedUnit(a, b));
  },
  Mult(a, b) {
    expectNumbers("multiply", a, b);
    return quantity(times(a.amount, b.amount), productUnit(a.unit, b.unit));
  },
  Div(a, b) {
    expectNumbers("divide", a, b);
    return quantity(over(a.amount, b.amount), quotientUnit(a.unit, b.unit));
  },
  USub: negate,
  Not: (a) => !truth(a),
  Lt: (a, b) => order(a, b) < 0,
  LtE: (a, b) => order(a, b) <= 0,
  Gt: (a, b) => order(a, b) > 0,
  GtE: (a, b) => order(a, b) >= 0,
  Eq: equal,
  NotEq: (a, b) => !equal(a, b),
  In: isAmong,
  NotIn: (a, b) => !isAmong(a, b),
  Is: (a, b) => a === b,
  IsNot: (a, b) => a !== b,
};

const SIDES = {
  from: OPERATORS.GtE,
  above: OPERATORS.Gt,
  "up to": OPERATORS.LtE,
  below: OPERATORS.Lt,
  exactly: OPERATORS.Eq,
};

// Whether a value lies in a band, such as "from 8.00 EUR": a table's key or an input's bound.
function fits(value, { side, bound }) {
  return side === "otherwise" || SIDES[side](value, revived(bound));
}

// The least of the values if `direction` is -1, and the greatest if it is 1.
function extreme(direction, values) {
  return values.reduce((a, b) => {
    const best = order(b, a) === direction ? b : a;
    return isNumber(best) ? quantity(best.amount, sharedUnit(a, b)) : best;
  });
}

function roundedDown(value) {
  const whole = floor(numberOf(numeric(value)));
  return quantityOf(ratio(whole), value.unit);
}

const FUNCTIONS = {
  min: (...values) => extreme(-1, values),
  max: (...values) => extreme(1, values),
  abs: (value) => (numeric(value).amount.top < 0n ? negate(value) : value),
  ceil: (value) => negate(roundedDown(negate(value))),
  floor: roundedDown,
  amount(limit, base) {
    const isRelative = numeric(limit).unit.counts === "ratio";
    return isRelative ? OPERATORS.Mult(limit, base) : limit;
  },
  multiple_of(value, step) {
    sharedUnit(numeric(value), numeric(step));
    return over(value.amount, step.amount).bottom === 1n;
  },
  date_of: (value) => date(dayOf(value)),
  time_of(moment) {
    if (moment?.kind !== "datetime") mismatch("take the time of", moment);
    return timeOfDay(moment.text.slice(11));
  },
  next_day: (value) => date(addDays(dayOf(value), 1)),
  next_month(value) {
    const [year, month] = partsOf(dayOf(value));
    return date(dayFrom(year, month + 1, 1));
  },
  next_year(value) {
    const [year] = partsOf(dayOf(value));
    return date(dayFrom(year + 1, 1, 1));
  },
  day_in_year: dayInYear,
  after: (value, period) => shifted(value, period),
  before: (value, period) => shifted(value, period, -1),
  last_day_of: lastDayOf,
  next_exchange_day: (value) => shifted(value, { kind: "period", count: 1, unit: "exchange day" }),
  is_exchange_day: (value) => isExchangeDay(dayOf(value)),
};

for (const name of book.functions) {
  if (!(name in FUNCTIONS)) fail("Unsupported", `this runtime lacks the function ${name}`);
}
