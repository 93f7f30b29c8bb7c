// Numbers with a unit: the twin of `fwbrules.values.units` and `fwbrules.values.quantity`.
// A unit's `dimension` lists each base unit with its power. One without a dimension may say what it
// `counts`, such as shares or a ratio.

function baseUnit(symbol, dimension) {
  return { symbol, dimension, scale: ratio(1n), counts: null };
}

// Of a number that has no dimension.
const PLAIN = baseUnit("", []);
// Of a number that was written without a unit. It takes the unit of what it meets.
const BARE = baseUnit("", []);

const UNITS = new Map();
UNITS.set("", PLAIN);
UNITS.set(null, BARE);
for (const unit of book.units) UNITS.set(unit.symbol, { ...unit, scale: decimal(unit.scale) });

// The unit in which two can be added or compared; null if there is none.
function common(a, b) {
  if (a === BARE) return b;
  if (b === BARE) return a;
  if (a.dimension.join() !== b.dimension.join()) return null;
  if (a.counts && b.counts && a.counts !== b.counts) return null;
  return a === PLAIN ? b : a;
}

// The unit of `a` times `b` to the power of `exponent`.
function combined(a, b, exponent) {
  const powers = new Map(a.dimension);
  for (const [base, power] of b.dimension) {
    powers.set(base, (powers.get(base) ?? 0) + exponent * power);
  }
  const dimension = [...powers].filter(([, power]) => power !== 0).sort();
  const factors = dimension.map(([base, power]) => (power === 1 ? base : `${base}^${power}`));
  const symbol = factors.join("\u00b7");
  if (!UNITS.has(symbol)) UNITS.set(symbol, baseUnit(symbol, dimension));
  return UNITS.get(symbol);
}

// A product has the unit of its heavier factor: 2 % of 100 shares at 5 EUR are 10 EUR.
function weight(unit) {
  if (unit.dimension.length) return 4;
  if (unit.counts) return unit.counts === "ratio" ? 2 : 3;
  return unit === PLAIN ? 1 : 0;
}

function productUnit(a, b) {
  if (a.dimension.length && b.dimension.length) return combined(a, b, 1);
  return weight(b) > weight(a) ? b : a;
}

function quotientUnit(a, b) {
  if (b.dimension.length) return combined(a, b, -1);
  return b.counts && a.counts === b.counts ? PLAIN : a;
}

// Its `amount` is in the base unit: 2 % is 0.02.
function quantity(amount, unit) {
  return { kind: "number", amount, unit };
}

// From the number as it is written in its unit: 2 for 2 %.
function quantityOf(number, unit) {
  return quantity(times(number, unit.scale), unit);
}

// The reverse of `quantityOf`.
function numberOf({ amount, unit }) {
  const places = unit.scale.top === 1n ? amount.places - unit.scale.places : FEWEST_PLACES;
  return { ...over(amount, unit.scale), places };
}

function isNumber(value) {
  return value?.kind === "number";
}

function numeric(value) {
  if (!isNumber(value)) mismatch("calculate with", value);
  return value;
}

function negate(value) {
  return quantity(times(numeric(value).amount, ratio(-1n)), value.unit);
}

function unitOf(value) {
  return isNumber(value) && value.unit.symbol ? value.unit.symbol : null;
}

// The common unit of two quantities. It is a mismatch if they have none.
function sharedUnit(a, b) {
  const unit = common(a.unit, b.unit);
  if (!unit || isUnclearIn(unit, a) || isUnclearIn(unit, b)) mismatch("mix", a, b);
  return unit;
}

// Beside a percentage, a bare 5 could be 5 % or 500 %. But 0 is clear, and 1 is the whole.
function isUnclearIn(unit, value) {
  const { top, bottom } = value.amount;
  const isBaseUnit = unit.scale.top === unit.scale.bottom;
  if (value.unit !== BARE || top === 0n || isBaseUnit) return false;
  return !(unit.counts === "ratio" && top === bottom);
}
