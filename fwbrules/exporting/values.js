// Exact values, and the operators and functions of a formula: the twin of `fwbrules.values`.
// A value is null, a boolean, a word, an array, or an object with a `kind`.

// A message keeps its parts apart, so that a page can word them: see `parts` in the guide.
const said = (texts, ...given) => texts.flatMap((text, at) => [text, given[at] ?? []].flat()).filter(Boolean);
const written = (part) => part.formula ?? ("value" in Object(part) ? (part.name ? `${part.name} = ` : "") + part.value : (part.name ?? part));
const fail = (name, message, more) => {
  const parts = [message].flat();
  const hint = more?.supply ? "; you can supply it" : "";
  throw Object.assign(new Error(parts.map(written).join("") + hint), { name, parts }, more);
};
const mismatch = (action, ...values) =>
  fail("Mismatch", `cannot ${action} ${values.map(describe).join(" and ")}`, { values });
const overflow = () => fail("Arithmetic", "leaves the range of numbers or dates");

// A number is top / bottom. It is written with `places` decimals, or as few as it takes if NaN.
const abs = (n) => (n < 0n ? -n : n);
const power = (n) => 10n ** BigInt(n);
const TOO_LARGE = 16n ** BigInt(book.ceilings.computed_digits);

function ratio(top, bottom = 1n, places = 0) {
  if (!bottom) fail("Arithmetic", "divides by zero");
  let [gcd, rest] = [abs(top), abs(bottom)];
  while (rest) [gcd, rest] = [rest, gcd % rest];
  if (bottom < 0n) gcd = -gcd;
  [top, bottom] = [top / gcd, bottom / gcd];
  return (abs(top) | bottom) < TOO_LARGE ? { top, bottom, places } : overflow();
}
const plus = (a, b) =>
  ratio(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom, Math.max(a.places, b.places));
const times = (a, b) => ratio(a.top * b.top, a.bottom * b.bottom, a.places + b.places);
const over = (a, b) => ratio(a.top * b.bottom, a.bottom * b.top, NaN);
const floor = ({ top, bottom }) => top / bottom - BigInt(top % bottom < 0n);

function decimal(text) {
  const [, sign, whole, part, exponent = 0] = /^([+-]?)(\d*)\.?(\d*)(?:e(.+))?$/i.exec(text);
  const [digits, places] = [BigInt(sign + whole + part), part.length - exponent];
  return places < 0 ? ratio(digits * power(-places), 1n, places) : ratio(digits, power(places), places);
}

function numberText({ top, bottom, places }) {
  const scaled = () => (abs(top) * power(Math.max(places, 0))) / (bottom * power(Math.max(-places, 0)));
  let digits;
  if (power(bottom.toString(2).length) % bottom) {
    // It does not terminate: 28 digits, and a 29th to round by.
    places = 28 + `${bottom}`.length - `${abs(top)}`.length;
    if (scaled() < power(28)) places += 1;
    [digits, places] = [(scaled() + 5n) / 10n, places - 1];
    if (digits === power(28)) [digits, places] = [digits / 10n, places - 1];
  } else {
    for (places = Math.max(places || 0, 0); power(places) % bottom; ) places += 1;
    digits = scaled();
  }
  const text = `${digits}`.padStart(places + 1, "0");
  const shown = places > 0 ? `${text.slice(0, -places)}.${text.slice(-places)}` : text + "0".repeat(-places);
  return (top < 0n ? "-" : "") + shown;
}

// Units. PLAIN has no dimension; BARE is written without a unit, and takes that of what it meets.
const plainUnit = (symbol, dimension) => ({ symbol, dimension, scale: ratio(1n), counts: null });
const [PLAIN, BARE] = [plainUnit("", []), plainUnit("", [])];
const UNITS = new Map([["", PLAIN], [null, BARE]]);
for (const unit of book.units) UNITS.set(unit.symbol, { ...unit, scale: decimal(unit.scale) });
const isBase = (unit) => unit.scale.top === unit.scale.bottom;

function common(a, b) {
  if (a === BARE || b === BARE) return a === BARE ? b : a;
  if (`${a.dimension}` !== `${b.dimension}` || (a.counts && b.counts && a.counts !== b.counts)) return null;
  return a === PLAIN ? b : a;
}

function combined(a, b, sign) {
  const powers = new Map(a.dimension);
  for (const [base, n] of b.dimension) powers.set(base, (powers.get(base) ?? 0) + sign * n);
  const dimension = [...powers].filter(([, n]) => n).sort();
  const symbol = dimension.map(([base, n]) => (n === 1 ? base : `${base}^${n}`)).join("\u00b7");
  if (!UNITS.has(symbol)) UNITS.set(symbol, plainUnit(symbol, dimension));
  return UNITS.get(symbol);
}
const weight = (unit) =>
  unit.dimension.length ? 4 : unit.counts === "ratio" ? 2 : unit.counts ? 3 : Number(unit === PLAIN);
const product = (a, b) =>
  a.dimension.length && b.dimension.length ? combined(a, b, 1) : weight(b) > weight(a) ? b : a;
const quotient = (a, b) =>
  b.dimension.length ? combined(a, b, -1) : b.counts && a.counts === b.counts ? PLAIN : a;

// A quantity's `amount` is in the base unit: 2 % is 0.02.
const quantity = (amount, unit) => ({ kind: "number", amount, unit });
const soMany = (number, unit) => quantity(times(number, unit.scale), unit);
const isNumber = (value) => value?.kind === "number";
const numeric = (value) => (isNumber(value) ? value : mismatch("calculate with", value));
const negate = (value) => quantity(times(numeric(value).amount, ratio(-1n)), value.unit);
const numberOf = ({ amount, unit: { scale } }) =>
  ({ ...over(amount, scale), places: scale.top === 1n ? amount.places - scale.places : NaN });

function sharedUnit(a, b) {
  const unit = common(a.unit, b.unit);
  const unclear = ({ amount: { top, bottom }, unit: own }) =>
    own === BARE && top && !isBase(unit) && !(unit.counts === "ratio" && top === bottom);
  return !unit || unclear(a) || unclear(b) ? mismatch("mix", a, b) : unit;
}

function describe(value) {
  if (Array.isArray(value)) return `[${value.map(describe).join(", ")}]`;
  if (isNumber(value)) return `${numberText(numberOf(value))} ${value.unit.symbol}`.trimEnd();
  if (value?.fields) return `{${value.fields.map(([key, item]) => `${key}: ${describe(item)}`).join(", ")}}`;
  return value?.text ?? `${value ?? "none"}`;
}

function recorded(value) {
  if (Array.isArray(value)) return value.map(recorded);
  if (value?.fields) return Object.fromEntries(value.fields.map(([key, item]) => [key, recorded(item)]));
  return isNumber(value) ? numberText(numberOf(value)) : (value?.text ?? value);
}

const truth = (value) => (typeof value === "boolean" ? value : mismatch("take as true or false", value));
const sign = (a, b) => (a > b) - (a < b);

function order(a, b) {
  if (isNumber(a) && isNumber(b) && sharedUnit(a, b))
    return sign(a.amount.top * b.amount.bottom, b.amount.top * a.amount.bottom);
  if (a?.kind === "period" && a.unit === b?.unit) return sign(a.count, b.count);
  if (["date", "datetime", "time"].includes(a?.kind) && a.kind === b?.kind) return sign(a.text, b.text);
  return mismatch("compare", a, b);
}

function same(a, b) {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((x, i) => same(x, b[i]));
  if (!a?.kind || a.kind !== b?.kind) return a === b;
  if (a.fields) return same(...[a, b].map(({ fields }) => [...fields].sort(([x], [y]) => sign(x, y))));
  if (a.kind === "period") return a.count === b.count && a.unit === b.unit;
  return isNumber(a) ? !!common(a.unit, b.unit) && !plus(a.amount, negate(b).amount).top : a.text === b.text;
}
const equal = (a, b) => (isNumber(a) && isNumber(b) ? !order(a, b) : same(a, b));
const among = (a, list) => (Array.isArray(list) ? list : mismatch("search", describe(list))).some((b) => equal(a, b));
const both = (action, work) => (a, b) => (isNumber(a) && isNumber(b) ? work(a, b) : mismatch(action, a, b));
const add = both("add", (a, b) => quantity(plus(a.amount, b.amount), sharedUnit(a, b)));
const subtract = both("subtract", (a, b) => quantity(plus(a.amount, negate(b).amount), sharedUnit(a, b)));
const isWord = (value) => typeof value === "string";

const isDuration = (value) => isNumber(value) && `${value.unit.dimension}` === "s,1";

// A time of day that would leave its day is an error: 23:50 plus an hour is not 00:50.
function later(clock, duration) {
  const [hours, minutes, seconds = "0"] = clock.text.split(":");
  const sinceMidnight = plus(ratio(BigInt(hours * 3600 + minutes * 60)), decimal(seconds));
  const { top: microseconds, bottom } = times(plus(sinceMidnight, duration.amount), ratio(power(6)));
  if (bottom !== 1n || microseconds < 0n || microseconds >= 86400n * power(6)) overflow();
  const whole = new Date(Number(microseconds / power(6)) * 1000).toJSON().slice(11, 19);
  const part = microseconds % power(6);
  return { kind: "time", text: part ? `${whole}.${`${part}`.padStart(6, "0")}` : whole.replace(/:00$/, "") };
}

const OPERATORS = {
  Add(a, b) {
    if (isWord(a) && isWord(b) && [...(a + b)].length <= book.ceilings.computed_word_length) return a + b;
    if (a?.kind === "time" && isDuration(b)) return later(a, b);
    if (b?.kind === "time" && isDuration(a)) return later(b, a);
    return add(a, b);
  },
  Sub(a, b) {
    if (a?.kind === "time" && isDuration(b)) return later(a, negate(b));
    return subtract(a, b);
  },
  Mult: both("multiply", (a, b) => quantity(times(a.amount, b.amount), product(a.unit, b.unit))),
  Div: both("divide", (a, b) => quantity(over(a.amount, b.amount), quotient(a.unit, b.unit))),
  USub: negate,
  Not: (a) => !truth(a),
  Lt: (a, b) => order(a, b) < 0,
  LtE: (a, b) => order(a, b) <= 0,
  Gt: (a, b) => order(a, b) > 0,
  GtE: (a, b) => order(a, b) >= 0,
  Eq: equal,
  NotEq: (a, b) => !equal(a, b),
  In: among,
  NotIn: (a, b) => !among(a, b),
  Is: (a, b) => a === b,
  IsNot: (a, b) => a !== b,
};

// Days are ISO text, which sorts as they do.
const utc = (day) => new Date(`${day}T00:00:00Z`);
const partsOf = (day) => day.split("-").map(Number);
const date = (text) => ({ kind: "date", text });
const dayOf = (value) =>
  ["date", "datetime"].includes(value?.kind) ? value.text.slice(0, 10) : mismatch("count days from", value);

function civil(year, month, day) {
  const text = new Date(new Date(0).setUTCFullYear(year, month - 1, day)).toISOString();
  return /^(?!0000)\d/.test(text) ? text.slice(0, 10) : overflow();
}
const addDays = (day, count, [year, month, number] = partsOf(day)) => civil(year, month, number + count);
const addMonths = (day, count, [year, month, number] = partsOf(day)) =>
  civil(year, month + count, Math.min(number, partsOf(civil(year, month + count + 1, 0))[2]));

function isOpen(day) {
  const { name, first, last, weekend, closed } = book.calendar ?? mismatch("count exchange days from", day);
  const [year] = partsOf(day);
  if (year < first || year > last) fail("Undetermined", `the calendar ${name} covers ${first} to ${last}, not ${year}`);
  return !weekend.includes(utc(day).getUTCDay() || 7) && !closed.includes(day);
}

function shift(value, period, step = 1) {
  if (period?.kind !== "period") mismatch("count days by", period);
  let day = dayOf(value);
  if (period.unit !== "exchange day") return date((period.unit === "day" ? addDays : addMonths)(day, step * period.count));
  for (let left = period.count; left; left -= isOpen(day)) day = addDays(day, step);
  return date(day);
}

function dayInYear(words, value) {
  const [year] = partsOf(dayOf(value));
  const [place, kind, of, month, extra] = describe(words).trim().split(/\s+/);
  const named = (part, day) => utc(day).toLocaleString("en", { [part]: "long", timeZone: "UTC" });
  const first = Array.from({ length: 12 }, (_, i) => civil(year, i + 1, 1)).find((day) => named("month", day) === month);
  const length = first && of === "of" && !extra ? partsOf(civil(year, partsOf(first)[1] + 1, 0))[2] : 0;
  const days = Array.from({ length }, (_, i) => addDays(first, i)).filter((day) => ["day", named("weekday", day)].includes(kind));
  const found = place === "last" ? days.at(-1) : days[["first", "second", "third", "fourth"].indexOf(place)];
  return found ? date(found) : mismatch("find the day", describe(words));
}

const extreme = (side) => (...values) =>
  values.reduce((a, b) => {
    const best = order(b, a) === side ? b : a;
    return isNumber(best) ? quantity(best.amount, sharedUnit(a, b)) : best;
  });

const FUNCTIONS = {
  min: extreme(-1),
  max: extreme(1),
  abs: (a) => (numeric(a).amount.top < 0n ? negate(a) : a),
  ceil: (a) => negate(FUNCTIONS.floor(negate(a))),
  floor: (a) => soMany(ratio(floor(numberOf(numeric(a)))), a.unit),
  amount: (limit, base) => (numeric(limit).unit.counts === "ratio" ? OPERATORS.Mult(limit, base) : limit),
  multiple_of: (a, b) => sharedUnit(numeric(a), numeric(b)) && over(a.amount, b.amount).bottom === 1n,
  date_of: (day) => date(dayOf(day)),
  time_of: (moment) =>
    moment?.kind === "datetime"
      ? { kind: "time", text: moment.text.slice(11).replace(/:00$/, "") }
      : mismatch("take the time of", moment),
  next_day: (day) => date(addDays(dayOf(day), 1)),
  next_month: (day) => date(addMonths(`${dayOf(day).slice(0, 8)}01`, 1)),
  next_year: (day) => date(addMonths(`${dayOf(day).slice(0, 5)}01-01`, 12)),
  day_in_year: dayInYear,
  after: (day, period) => shift(day, period),
  before: (day, period) => shift(day, period, -1),
  last_day_of(day, period) {
    const first = dayOf(day);
    if (period?.unit !== "month") return shift(date(addDays(first, -1)), period);
    const end = shift(day, period).text;
    return date(addDays(end, end.slice(8) === first.slice(8) ? -1 : 0));
  },
  next_exchange_day: (day) => shift(day, { kind: "period", count: 1, unit: "exchange day" }),
  is_exchange_day: (day) => isOpen(dayOf(day)),
};

// A value as the export writes it.
function revived(value) {
  if (Array.isArray(value)) return value.map(revived);
  if (value?.fields) return { ...value, fields: revived(value.fields) };
  return isNumber(value) ? quantity(decimal(value.amount), UNITS.get(value.unit)) : value;
}
