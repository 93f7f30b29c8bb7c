// A caller's values, typed and validated: the twin of `fwbrules.model.inputs`.

const refuse = (demand) => fail("Refused", demand);
const SIDES = { from: "GtE", above: "Gt", "up to": "LtE", below: "Lt", exactly: "Eq" };
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:.(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;

// What `work` gives, or else what `instead` makes of an error that has one of these names.
function attempt(work, names, instead) {
  try {
    return work();
  } catch (error) {
    if (!names.includes(error.name)) throw error;
    return instead(error);
  }
}

function onClock(instant) {
  const options = { timeZone: book.timezone, timeZoneName: "longOffset" };
  const [, side, hours = 0, minutes = 0, seconds = 0] =
    /GMT(?:(\D)(\d\d):(\d\d)(?::(\d\d))?)?/.exec(new Date(instant).toLocaleString("en", options));
  return instant + (side === "+" ? 1000 : -1000) * (hours * 3600 + minutes * 60 + Number(seconds));
}

// `new Date(2020, 1, 4)` and `new Date("2020-02-04")` mean a day, but are an instant: midnight here
// and in UTC. Where the book's clock shows another day at that instant, either could be meant.
function refuseMidnightElsewhere(instant, dayInBook) {
  const isMidnightHere = +instant === new Date(instant).setHours(0, 0, 0, 0);
  const meant = isMidnightHere ? civil(instant.getFullYear(), instant.getMonth() + 1, instant.getDate()) : instant.toJSON().slice(0, 10);
  if ((isMidnightHere || instant.toJSON().endsWith("T00:00:00.000Z")) && meant !== dayInBook)
    refuse(`is the midnight that begins ${meant}, when it is ${dayInBook} in ${book.timezone ?? "UTC"}; give the day as text, such as "${meant}"`);
}

function toMoment(given, kind) {
  const text = given instanceof Date ? given.toJSON() : given;
  const [, day, hour, minute = "00", second = "00", part = "", offset] = MOMENT.exec(`${text}`.trim()) ?? [];
  let local = `${day}T${hour ?? "00"}:${minute}:${second}`;
  if (new Date(`${local}Z`).toJSON()?.slice(0, 19) !== local || day < "0001" || (kind === "datetime" && !hour))
    refuse(kind === "date" ? "must be a date, written as YYYY-MM-DD" : "must be a date and time, written as YYYY-MM-DDTHH:MM:SS");
  if (offset && book.timezone) {
    const instant = Date.parse(local + offset.replace(/(\d\d):?(\d\d)?/, (_, h, m = "00") => `${h}:${m}`));
    local = Number.isNaN(instant) ? refuse("has no such offset") : new Date(onClock(instant)).toJSON().slice(0, 19);
  }
  if (kind === "date" && given instanceof Date) refuseMidnightElsewhere(given, local.slice(0, 10));
  if (kind === "date") return date(local.slice(0, 10));
  if (offset && !book.timezone) refuse("must have no offset here, as there is no timezone to convert it to");
  if (Number(part.slice(6))) refuse("must not be finer than a microsecond");
  return { kind, text: local + (Number(part) ? `.${part.padEnd(6, "0").slice(0, 6)}` : "") };
}

function toQuantity(given) {
  const text = typeof given === "object" ? "" : `${given}`.trim();
  const [, digits, exponent = "0", words] =
    /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d+))?\s*(.*)$/is.exec(text) ?? refuse("must be a number");
  if (/^[,.'\u2019]?\d/.test(words)) refuse("must be written with a decimal point and no thousands marks");
  const { number_digits: most, number_exponent: furthest } = book.ceilings;
  const significant = digits.replace(/\D/g, "").replace(/^0+/, "");
  const size = significant.length - 1 - (digits.split(".")[1] ?? "").length + Number(exponent);
  if (significant.replace(/0+$/, "").length > most || Math.abs(size) > furthest)
    refuse(`must have at most ${most} digits and an exponent within \u00b1${furthest}`);
  const spelling = words.toLowerCase().replace(/\s+/g, " ");
  const symbol = words ? (book.spellings[spelling] ?? refuse(`has the unknown unit '${words}'`)) : null;
  return soMany(decimal(`${digits}e${exponent}`), UNITS.get(symbol));
}

function toNumber(declared, given) {
  const [found, units] = [toQuantity(given), declared.units.map((symbol) => UNITS.get(symbol))];
  const traded = `${declared.units}` === "currency units" && found.unit.symbol === "EUR";
  const unit = found.unit === BARE || traded ? units.length === 1 && units[0] : units.find((u) => common(u, found.unit));
  if (!unit) refuse(units[0] === PLAIN ? "must be a number without a unit" : `must be in ${declared.units.join(" or ")}`);
  const number = found.unit === BARE ? found.amount : numberOf(quantity(found.amount, unit));
  if (declared.whole && number.bottom !== 1n) refuse("must be a whole number");
  const value = soMany(number, unit);
  for (const { side, bound } of declared.bounds[unit.symbol])
    if (!OPERATORS[SIDES[side]](value, revived(bound)))
      refuse(`must be ${{ from: "at least", "up to": "at most" }[side] ?? side} ${describe(revived(bound))}`);
  return value;
}

function toEntries({ fields, unique }, given) {
  const seen = [];
  return given.map((entry) => {
    for (const name of Object.keys(entry ?? refuse("has an empty entry"))) fields[name] ?? refuse(`has no field '${name}'`);
    const read = ([name, field]) =>
      [name, Object.hasOwn(entry, name) ? parse(name, field, entry[name]) : "default" in field ? revived(field.default) : refuse(`lacks ${name}`)];
    const found = new Map(Object.entries(fields).map(read));
    if (unique && seen.some((key) => same(key, found.get(unique)))) refuse(`repeats its ${unique}`);
    seen.push(found.get(unique));
    return { kind: "mapping", fields: [...found] };
  });
}

function typed(declared, given) {
  const { type, accepts } = declared;
  const word = typeof given === "object" ? null : `${given}`.trim();
  const choices = revived(declared.choices ?? []);
  const spelt = choices.find((choice) => describe(choice) === word);
  if (spelt !== undefined) return spelt;
  if (declared.takes_none && (given === null || (type !== "text" && /^(none|null)$/i.test(word ?? "")))) return null;
  if (type === "number") return toNumber(declared, given);
  if (type === "date" || type === "datetime") return toMoment(given, type);
  if (type === "boolean" && /^(true|false)$/i.test(word)) return /true/i.test(word);
  if (type === "text" && word && (isWord(given) || /^-?\d+$/.test(word))) return `${given}`;
  if (type === "list" && Array.isArray(given)) return toEntries(declared, given);
  const number = attempt(() => toQuantity(given), ["Refused"], () => null);
  return (number?.unit === BARE && choices.find((choice) => same(choice, number))) || refuse(`must be ${accepts}`);
}

const asGiven = (given) => (typeof given === "object" ? JSON.stringify(given, (_, v) => (typeof v === "bigint" ? `${v}` : v)) : `${given}`);

// A Map has no entries of this kind, and would pass for an empty object.
const entriesOf = (name, given) =>
  Object.prototype.toString.call(given) === "[object Object]" ? Object.entries(given) : fail("InputError", `${name} must be a plain object`);

const parse = (input, declared, given) =>
  attempt(() => typed(declared, given), ["Refused"], ({ message }) =>
    fail("InputError", said`${{ name: input }} ${`${message} (got ${asGiven(given).slice(0, 60) || "nothing"})`}`, { input }));
