// Days, times of day and the exchange's calendar.
// A `day` is ISO text, which sorts as days do. A formula's value wraps it: see `date`.

const ALWAYS = "0001-01-01";
const NEVER = "9999-12-31";
const PLACES_IN_MONTH = ["first", "second", "third", "fourth"];
const MICROSECONDS = 1_000_000n;

function date(day) {
  return { kind: "date", text: day };
}

function dayOf(value) {
  if (value?.kind !== "date" && value?.kind !== "datetime") mismatch("count days from", value);
  return value.text.slice(0, 10);
}

// Its year, its month from 1, and its number in the month.
function partsOf(day) {
  return day.split("-").map(Number);
}

// A month or a number that is out of range carries over: the 0th is the last of the month before.
function dayFrom(year, month, number) {
  const midnight = new Date(0);
  midnight.setUTCFullYear(year, month - 1, number);
  const text = midnight.toISOString();
  const isInYears1To9999 = /^(?!0000)\d/.test(text);
  if (!isInYears1To9999) overflow();
  return text.slice(0, 10);
}

function midnightInUtc(day) {
  return new Date(`${day}T00:00:00Z`);
}

// The English name of a day's "month" or "weekday".
function nameOf(part, day) {
  return midnightInUtc(day).toLocaleString("en", { [part]: "long", timeZone: "UTC" });
}

function daysInMonth(year, month) {
  const [, , last] = partsOf(dayFrom(year, month + 1, 0));
  return last;
}

function addDays(day, count) {
  const [year, month, number] = partsOf(day);
  return dayFrom(year, month, number + count);
}

// A month that is too short gives its last day.
function addMonths(day, count) {
  const [year, month, number] = partsOf(day);
  return dayFrom(year, month + count, Math.min(number, daysInMonth(year, month + count)));
}

function isExchangeDay(day) {
  if (!book.calendar) mismatch("count exchange days from", day);
  const { name, first, last, weekend, closed } = book.calendar;
  const [year] = partsOf(day);
  if (year < first || year > last) {
    fail("Undetermined", `the calendar ${name} covers ${first} to ${last}, not ${year}`);
  }
  const weekday = midnightInUtc(day).getUTCDay() || 7; // Sunday is 7, as in ISO 8601
  return !weekend.includes(weekday) && !closed.includes(day);
}

// The date that lies a period later; or earlier, if `direction` is -1.
function shifted(value, period, direction = 1) {
  if (period?.kind !== "period") mismatch("count days by", period);
  let day = dayOf(value);
  if (period.unit === "day") return date(addDays(day, direction * period.count));
  if (period.unit === "month") return date(addMonths(day, direction * period.count));
  let left = period.count;
  while (left > 0) {
    day = addDays(day, direction);
    if (isExchangeDay(day)) left -= 1;
  }
  return date(day);
}

// The last day of a period that begins on a day.
function lastDayOf(value, period) {
  const first = dayOf(value);
  if (period?.unit !== "month") return shifted(date(addDays(first, -1)), period);
  const end = shifted(value, period).text;
  const isSameNumber = end.slice(8) === first.slice(8); // else its month was too short
  return date(isSameNumber ? addDays(end, -1) : end);
}

// The day that words such as "last Friday of March" or "first day of April" name in a date's year.
function dayInYear(words, value) {
  const [year] = partsOf(dayOf(value));
  const [place, kind, of, monthName, extra] = describe(words).trim().split(/\s+/);
  const month = upTo(12).find((each) => nameOf("month", dayFrom(year, each, 1)) === monthName);
  if (!month || of !== "of" || extra) mismatch("find the day", describe(words));
  const days = upTo(daysInMonth(year, month))
    .map((number) => dayFrom(year, month, number))
    .filter((day) => kind === "day" || kind === nameOf("weekday", day));
  const found = place === "last" ? days.at(-1) : days[PLACES_IN_MONTH.indexOf(place)];
  if (!found) mismatch("find the day", describe(words));
  return date(found);
}

// The numbers from 1.
function upTo(last) {
  return Array.from({ length: last }, (_, index) => index + 1);
}

// From text such as "09:00:00". Whole minutes are written without their seconds.
function timeOfDay(text) {
  return { kind: "time", text: text.replace(/:00$/, "") };
}

function isDuration(value) {
  return isNumber(value) && value.unit.dimension.join() === "s,1";
}

// A time of day that would leave its day is an error: 23:50 plus an hour is not 00:50.
function later(time, duration) {
  const [hours, minutes, seconds = "0"] = time.text.split(":");
  const toTheMinute = ratio(BigInt(Number(hours) * 3600 + Number(minutes) * 60));
  const sinceMidnight = plus(plus(toTheMinute, decimal(seconds)), duration.amount);
  const { top: microseconds, bottom } = times(sinceMidnight, ratio(MICROSECONDS));
  if (bottom !== 1n || microseconds < 0n || microseconds >= 86_400n * MICROSECONDS) overflow();
  const whole = new Date(Number(microseconds / MICROSECONDS) * 1000).toJSON().slice(11, 19);
  const part = microseconds % MICROSECONDS;
  return timeOfDay(part ? `${whole}.${`${part}`.padStart(6, "0")}` : whole);
}
