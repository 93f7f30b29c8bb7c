// A caller's values, typed and validated: the twin of `fwbrules.model.inputs`.

// Its groups are the day, hour, minute, second, the second's decimals, and the offset.
const MOMENT =
  /^(\d{4}-\d\d-\d\d)(?:.(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
// Its groups are the digits, the exponent and the unit.
const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d+))?\s*(.*)$/is;
const BOUND_WORDS = { from: "at least", "up to": "at most" };

// The value that `given` stands for. Throws an InputError that names the input.
function parse(input, declared, given) {
  try {
    return typed(declared, given);
  } catch (error) {
    if (error.name !== "Refused") throw error;
    const why = `${error.message} (got ${asGiven(given).slice(0, 60) || "nothing"})`;
    return fail("InputError", said`${{ name: input }} ${why}`, { input });
  }
}

// Throws what the input must be. `parse` adds its name, and what it was instead.
function refuse(demand) {
  fail("Refused", demand);
}

function asGiven(given) {
  if (typeof given !== "object") return `${given}`;
  return JSON.stringify(given, (_, item) => (typeof item === "bigint" ? `${item}` : item));
}

// The entries of an argument. A Map has none of this kind, and would pass for an empty object.
function entriesOf(name, given) {
  const isPlain = Object.prototype.toString.call(given) === "[object Object]";
  if (!isPlain) fail("InputError", `${name} must be a plain object`);
  return Object.entries(given);
}

// An input that is `undefined` counts as left out.
function givenInputs(inputs) {
  return new Map(entriesOf("inputs", inputs).filter(([, given]) => given !== undefined));
}

function typed(declared, given) {
  const { type } = declared;
  const word = typeof given === "object" ? null : `${given}`.trim();
  const choices = revived(declared.choices ?? []);
  const spelt = choices.find((choice) => describe(choice) === word);
  if (spelt !== undefined) return spelt;

  const isNone = given === null || (type !== "text" && /^(none|null)$/i.test(word ?? ""));
  if (declared.takes_none && isNone) return null;
  if (type === "number") return toNumber(declared, given);
  if (type === "date") return toDate(given);
  if (type === "datetime") return toDatetime(given);
  if (type === "boolean" && /^(true|false)$/i.test(word)) return /true/i.test(word);
  if (type === "text" && word && (isWord(given) || /^-?\d+$/.test(word))) return `${given}`;
  if (type === "list" && Array.isArray(given)) return toEntries(declared, given);
  return numberAmong(choices, given) ?? refuse(`must be ${declared.accepts}`);
}

// The choice that a number names in another spelling, such as 2 for "2.0".
function numberAmong(choices, given) {
  try {
    const number = toQuantity(given);
    return number.unit === BARE ? choices.find((choice) => same(choice, number)) : undefined;
  } catch (error) {
    if (error.name !== "Refused") throw error;
    return undefined;
  }
}

function toQuantity(given) {
  const found = typeof given === "object" ? null : QUANTITY.exec(`${given}`.trim());
  if (!found) refuse("must be a number");
  const [, digits, exponent = "0", words] = found;
  if (/^[,.'\u2019]?\d/.test(words)) {
    refuse("must be written with a decimal point and no thousands marks");
  }
  refuseTooLarge(digits, Number(exponent));
  const symbol = words ? book.spellings[words.toLowerCase().replace(/\s+/g, " ")] : null;
  if (symbol === undefined) refuse(`has the unknown unit '${words}'`);
  return quantityOf(decimal(`${digits}e${exponent}`), UNITS.get(symbol));
}

function refuseTooLarge(digits, exponent) {
  const { number_digits: most, number_exponent: furthest } = book.ceilings;
  const [, decimals = ""] = digits.split(".");
  const significant = digits.replace(/\D/g, "").replace(/^0+/, "");
  const magnitude = significant.length - 1 - decimals.length + exponent;
  if (significant.replace(/0+$/, "").length > most || Math.abs(magnitude) > furthest) {
    refuse(`must have at most ${most} digits and an exponent within \u00b1${furthest}`);
  }
}

function toNumber(declared, given) {
  const found = toQuantity(given);
  const unit = declaredUnit(declared, found.unit);
  const number = found.unit === BARE ? found.amount : numberOf(quantity(found.amount, unit));
  if (declared.whole && number.bottom !== 1n) refuse("must be a whole number");
  const value = quantityOf(number, unit);
  for (const band of declared.bounds[unit.symbol]) {
    if (!fits(value, band)) {
      refuse(`must be ${BOUND_WORDS[band.side] ?? band.side} ${describe(revived(band.bound))}`);
    }
  }
  return value;
}

// That of an input's units in which a number is meant.
function declaredUnit(declared, given) {
  const units = declared.units.map((symbol) => UNITS.get(symbol));
  const isTradedInEuros = declared.units.join() === "currency units" && given.symbol === "EUR";
  if (given === BARE || isTradedInEuros) {
    if (units.length === 1) return units[0];
  } else {
    const fitting = units.find((unit) => common(unit, given));
    if (fitting) return fitting;
  }
  if (units[0] === PLAIN) refuse("must be a number without a unit");
  return refuse(`must be in ${declared.units.join(" or ")}`);
}

function toEntries({ fields, unique }, given) {
  const keys = [];
  return given.map((entry) => {
    const values = toFields(fields, entry);
    if (unique) {
      const key = values.get(unique);
      if (keys.some((earlier) => same(earlier, key))) refuse(`repeats its ${unique}`);
      keys.push(key);
    }
    return { kind: "mapping", fields: [...values] };
  });
}

function toFields(fields, entry) {
  if (entry === null || entry === undefined) refuse("has an empty entry");
  const stray = Object.keys(entry).find((name) => !(name in fields));
  if (stray !== undefined) refuse(`has no field '${stray}'`);
  const values = new Map();
  for (const [name, field] of Object.entries(fields)) {
    if (Object.hasOwn(entry, name)) values.set(name, parse(name, field, entry[name]));
    else if ("default" in field) values.set(name, revived(field.default));
    else refuse(`lacks ${name}`);
  }
  return values;
}

function toDate(given) {
  const moment = readMoment(given);
  if (!moment) refuse("must be a date, written as YYYY-MM-DD");
  const day = onTheBooksClock(moment).slice(0, 10);
  if (given instanceof Date) refuseMidnightElsewhere(given, day);
  return date(day);
}

function toDatetime(given) {
  const moment = readMoment(given);
  if (!moment?.hasTime) refuse("must be a date and time, written as YYYY-MM-DDTHH:MM:SS");
  const { offset, decimals } = moment;
  const text = onTheBooksClock(moment);
  if (offset && !book.timezone) {
    refuse("must have no offset here, as there is no timezone to convert it to");
  }
  if (Number(decimals.slice(6)) > 0) refuse("must not be finer than a microsecond");
  const microseconds = Number(decimals) > 0 ? `.${decimals.padEnd(6, "0").slice(0, 6)}` : "";
  return { kind: "datetime", text: text + microseconds };
}

// The parts of a Date or of ISO text; null if there is no such moment.
function readMoment(given) {
  const found = MOMENT.exec(`${given instanceof Date ? given.toJSON() : given}`.trim());
  if (!found) return null;
  const [, day, hour, minute = "00", second = "00", decimals = "", offset] = found;
  const toTheSecond = `${day}T${hour ?? "00"}:${minute}:${second}`;
  const exists = new Date(`${toTheSecond}Z`).toJSON()?.startsWith(toTheSecond) && day >= ALWAYS;
  return exists ? { toTheSecond, decimals, offset, hasTime: hour !== undefined } : null;
}

// What the book's clock shows at a moment, to the second.
function onTheBooksClock({ toTheSecond, offset }) {
  if (!offset || !book.timezone) return toTheSecond;
  const inFull = offset.replace(/(\d\d):?(\d\d)?/, (_, hours, minutes = "00") => {
    return `${hours}:${minutes}`;
  });
  const instant = Date.parse(toTheSecond + inFull);
  if (Number.isNaN(instant)) refuse("has no such offset");
  return new Date(instant + offsetOfTheBook(instant)).toJSON().slice(0, 19);
}

// In milliseconds. JavaScript tells a zone's offset only as text, such as "GMT+01:00".
function offsetOfTheBook(instant) {
  const options = { timeZone: book.timezone, timeZoneName: "longOffset" };
  const text = new Date(instant).toLocaleString("en", options);
  const [, sign, ...parts] = /GMT(?:(\D)(\d\d):(\d\d)(?::(\d\d))?)?/.exec(text);
  const [hours, minutes, seconds] = parts.map((part) => Number(part ?? 0));
  const milliseconds = (hours * 3600 + minutes * 60 + seconds) * 1000;
  return sign === "+" ? milliseconds : -milliseconds;
}

// `new Date(2020, 1, 4)` and `new Date("2020-02-04")` mean a day, but are an instant: midnight here
// and in UTC. Where the book's clock shows another day at that instant, either could be meant.
function refuseMidnightElsewhere(instant, dayInBook) {
  const meant = dayThatBeginsAt(instant);
  if (meant === null || meant === dayInBook) return;
  refuse(
    `is the midnight that begins ${meant}, when it is ${dayInBook} in ${book.timezone ?? "UTC"}; ` +
      `give the day as text, such as "${meant}"`,
  );
}

// On this machine's clock, or else in UTC; null if the instant is a midnight in neither.
function dayThatBeginsAt(instant) {
  if (instant.getTime() === new Date(instant).setHours(0, 0, 0, 0)) {
    return dayFrom(instant.getFullYear(), instant.getMonth() + 1, instant.getDate());
  }
  const [dayInUtc, timeInUtc] = instant.toJSON().split("T");
  return timeInUtc === "00:00:00.000Z" ? dayInUtc : null;
}
