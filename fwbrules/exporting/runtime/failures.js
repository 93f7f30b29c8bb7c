// A condition that does not hold, with the figures that show it: the twin of
// `fwbrules.engine.failure`.

const DEMANDS = {
  Lt: "below",
  LtE: "at most",
  Gt: "above",
  GtE: "at least",
  Eq: "equal to",
  NotEq: "other than",
  In: "one of",
  NotIn: "none of",
};

// The failures of a rule that has been worked out, as the caller gets them.
function failuresOf(evaluation, rule) {
  const failed = evaluation.failed.get(rule) ?? [];
  return failed.map((condition) => failure(evaluation, condition, rule));
}

function failure(evaluation, condition, rule) {
  const { name, formula, tree, names } = condition;
  const comparison = deciding(tree).findLast((node) => evaluation.unmet.has(node));
  const [actual, limit] = comparison
    ? tidySides(...evaluation.unmet.get(comparison))
    : [null, null];
  const parts = comparison
    ? demandParts(comparison, actual, limit)
    : (evaluation.shown(names) ?? said`not ${{ formula }}`);
  return {
    name,
    citation: citationOf(evaluation, condition, rule),
    formula,
    reason: messageText(parts),
    parts,
    actual: recorded(actual),
    limit: recorded(limit),
    unit: unitOf(actual),
  };
}

// The comparisons whose failure would be a reason for the whole to fail.
function deciding(node) {
  const [head, ...parts] = node;
  if (head === "And") return parts;
  if (head === "Or") return parts.flatMap(deciding);
  if (head === "IfExp") return parts.slice(1).flatMap(deciding);
  return [node];
}

// Such as "48 %, but must be at least 50 %". Each value says `of` which name it is one.
function demandParts([operator, left], actual, limit) {
  const of = left[0] === "Name" ? left[1] : null;
  const part = (value) => ({ of, value: describe(value) });
  const side = (value) =>
    Array.isArray(value) ? said`[${withCommas(value.map(part))}]` : part(value);
  return said`${side(actual)}, but must be ${DEMANDS[operator]} ${side(limit)}`;
}

function tidySides(actual, limit) {
  if (!isNumber(actual) || !isNumber(limit)) return [actual, limit];
  const unit = sharedUnit(actual, limit);
  return [tidy(actual, unit), tidy(limit, unit)];
}

// Without the zeros that a product trails, so that 3 % of 21.20 EUR reads 0.636 EUR.
function tidy({ amount }, unit) {
  const number = numberOf(quantity(amount, unit));
  const usualPlaces = unit.counts ? 0 : 2;
  if (number.places > usualPlaces) number.places = FEWEST_PLACES;
  return quantityOf(number, unit);
}

// Where a condition of a rule stands, and each other draft whose text it reads.
function citationOf({ side, supplied }, { citation, source, tree }, rule) {
  if (!book.changes.some(({ draft }) => draft)) return citation;
  const alone = new Evaluation(side, supplied);
  alone.ofOrOpen(tree);
  const derived = alone.trail.steps.filter(
    ({ name, evaluation }) => !evaluation.supplied.has(name),
  );
  const own = derived.filter(({ evaluation }) => evaluation === alone);
  const applied = derived.filter(({ evaluation }) => evaluation !== alone);
  const drafts = new Set();
  for (const { name } of [{ name: rule }, ...own, ...applied]) {
    const text = side.text(name);
    if (text?.draft && text.source !== source) drafts.add(text.source);
  }
  if (!drafts.size) return citation;
  return `${citation}, under the draft ${[...drafts].join(" and the draft ")}`;
}
