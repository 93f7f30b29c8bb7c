// Exact numbers: the twin of `fwbrules.values.numbers`.
// A number is `top / bottom`, two BigInts in lowest terms. It is written with `places` decimals.

// The `places` of a number that is written with as few decimals as it takes. It survives any sum.
const FEWEST_PLACES = NaN;
const SHOWN_DIGITS = 28;
const TOO_LARGE = 16n ** BigInt(book.ceilings.computed_digits);

function abs(whole) {
  return whole < 0n ? -whole : whole;
}

function tenTo(exponent) {
  return 10n ** BigInt(exponent);
}

function greatestCommonDivisor(a, b) {
  while (b) [a, b] = [b, a % b];
  return a;
}

function ratio(top, bottom = 1n, places = 0) {
  if (bottom === 0n) fail("Arithmetic", "divides by zero");
  let divisor = greatestCommonDivisor(abs(top), abs(bottom));
  if (bottom < 0n) divisor = -divisor;
  const number = { top: top / divisor, bottom: bottom / divisor, places };
  if (abs(number.top) >= TOO_LARGE || number.bottom >= TOO_LARGE) overflow();
  return number;
}

function plus(a, b) {
  const top = a.top * b.bottom + b.top * a.bottom;
  return ratio(top, a.bottom * b.bottom, Math.max(a.places, b.places));
}

function times(a, b) {
  return ratio(a.top * b.top, a.bottom * b.bottom, a.places + b.places);
}

function over(a, b) {
  return ratio(a.top * b.bottom, a.bottom * b.top, FEWEST_PLACES);
}

function floor({ top, bottom }) {
  const towardsZero = top / bottom;
  return top % bottom < 0n ? towardsZero - 1n : towardsZero;
}

// From text such as "-1.50" or "15e-1".
function decimal(text) {
  const [, sign, whole, part, exponent = "0"] = /^([+-]?)(\d*)\.?(\d*)(?:e(.+))?$/i.exec(text);
  const digits = BigInt(sign + whole + part);
  const places = part.length - Number(exponent);
  if (places < 0) return ratio(digits * tenTo(-places), 1n, places);
  return ratio(digits, tenTo(places), places);
}

// In plain digits. Only a number that does not terminate is rounded.
function numberText(number) {
  const terminates = tenTo(number.bottom.toString(2).length) % number.bottom === 0n;
  const { digits, places } = terminates ? allDigits(number) : roundedDigits(number);
  const sign = number.top < 0n ? "-" : "";
  if (places <= 0) return sign + digits + "0".repeat(-places);
  const padded = `${digits}`.padStart(places + 1, "0");
  return `${sign}${padded.slice(0, -places)}.${padded.slice(-places)}`;
}

function allDigits(number) {
  let places = number.places > 0 ? number.places : 0;
  while (tenTo(places) % number.bottom !== 0n) places += 1;
  return { digits: digitsUpTo(places, number), places };
}

function roundedDigits(number) {
  // First the places that give one digit more than is shown, to round by.
  let places = SHOWN_DIGITS + `${number.bottom}`.length - `${abs(number.top)}`.length;
  if (digitsUpTo(places, number) < tenTo(SHOWN_DIGITS)) places += 1;
  const digits = (digitsUpTo(places, number) + 5n) / 10n;
  if (digits === tenTo(SHOWN_DIGITS)) return { digits: digits / 10n, places: places - 2 };
  return { digits, places: places - 1 };
}

// The digits of a number as far as a decimal place, as a whole number without a sign.
function digitsUpTo(places, { top, bottom }) {
  if (places < 0) return abs(top) / (bottom * tenTo(-places));
  return (abs(top) * tenTo(places)) / bottom;
}
