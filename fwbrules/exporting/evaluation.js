// One answer being worked out, and what it still waits for: the twin of `fwbrules.engine`.

const DEMANDS = { Lt: "below", LtE: "at most", Gt: "above", GtE: "at least", Eq: "equal to",
  NotEq: "other than", In: "one of", NotIn: "none of" };
const REFUSALS = ["InputError", "NotInForce", "Undetermined"];
const FAULTS = [...REFUSALS, "RulebookError", "Unsupported", "Mismatch", "Arithmetic"];
const OPEN = Symbol("an input that is not missing, yet has no one value");
const lacks = (message) => fail("InputError", message, { missing: [] });

class Evaluation {
  values = new Map();
  undetermined = new Map();
  unmet = new Map();
  failed = new Map();
  needs = new Map();
  stepOf = new Map(); // by name: its place among the trail's steps
  reads = new Set(); // the steps that the rule being worked out has read so far

  // `trail` is shared with the rules that are applied to other values.
  constructor(side, supplied, trail = { caveats: [], cells: [], assumed: [], applications: 0, searches: 0, steps: [], entered: [] }) {
    Object.assign(this, { side, supplied, trail });
  }

  // The value of a name, which is noted as a step of the rule that reads it.
  read(name) {
    if (!this.stepOf.has(name)) {
      const [outer, reads] = [this.reads, new Set()];
      this.reads = reads;
      try {
        if (!this.values.has(name)) this.find(name);
      } finally {
        this.reads = outer;
      }
      this.stepOf.set(name, this.trail.steps.push({ name, reads, evaluation: this }) - 1);
    }
    this.reads.add(this.stepOf.get(name));
    return this.values.get(name);
  }

  find(name) {
    const value = this.supplied.has(name) ? this.supplied.get(name) : this.side.text(name) ? this.derive(name) : this.default(name);
    if (value === OPEN) lacks(name);
    if (value?.kind === "unknown") fail("Undetermined", said`${{ name }} is not known: ${value.reason}`);
    this.values.set(name, value);
  }

  default(name) {
    const [absent, declared] = [this.side.states.get(name), this.side.inputs.get(name)];
    if (absent) fail(absent.error, absent.reason, { absent: name, supply: Boolean(declared) });
    if (!declared || !("default" in declared) || this.trail.entered.includes(name)) lacks(`${this.side.rule} needs the input ${name}`);
    this.trail.assumed.push(name);
    return revived(declared.default);
  }

  derive(name) {
    if (this.undetermined.has(name)) throw this.undetermined.get(name);
    const rule = this.side.text(name);
    this.trail.caveats.push(...this.side.states.get(name).caveats);
    const work = () => {
      for (const [position, { formula, tree, names }] of rule.requires.entries())
        if (!truth(this.of(tree))) fail("InputError", said`${{ name }} requires ${{ formula, rule: name, position }} (got ${this.shown(names)})`);
      const value = this.settled(rule, rule.body, rule.note);
      if (!rule.unit || !isNumber(value)) return value;
      const unit = UNITS.get(rule.unit);
      return common(value.unit, unit) ? quantity(value.amount, unit) : mismatch(`give in ${rule.unit}`, value);
    };
    return attempt(work, ["Undetermined", "Mismatch", "Arithmetic"], (error) => this.blame(rule, error));
  }

  blame({ id, reads }, error) {
    if (error.name === "Undetermined") throw this.undetermined.set(id, error).get(id);
    if (error.name === "Arithmetic") fail("InputError", said`${{ name: id }} ${error.message} with ${this.shown(reads) ?? "its figures"}`);
    const none = error.values?.includes(null) && reads.find((n) => this.side.inputs.has(n) && this.values.get(n) === null);
    if (none) fail("InputError", said`${{ name: id }} needs a value for ${{ name: none }} here (got none)`, { input: none });
    fail("RulebookError", said`${{ name: id }} ${error.parts}`);
  }

  settled(rule, body, note) {
    const value = this.body(rule, body);
    if (value?.kind !== "unknown") return value;
    const inputs = this.shown(rule.reads.filter((name) => this.side.inputs.has(name)));
    const message = said`the sources do not give ${{ name: rule.id }}${inputs && " for "}${inputs} (${rule.citation})${note && ": "}${note}`;
    return fail("Undetermined", message, { supply: this.side.inputs.has(rule.id) });
  }

  body(rule, body) {
    switch (body.body) {
      case "value": return revived(body.value);
      case "formula": return this.of(body.tree);
      case "table": return this.cell(rule, body);
      case "all_of": return this.allOf(rule, body);
      case "cases": {
        const taken = body.cases.find(({ when }) => !when || truth(this.of(when.tree)));
        this.trail.caveats.push(...taken.caveats);
        return this.settled(rule, taken.then, taken.note ?? rule.note);
      }
      default:
        if (this.trail.searches) for (const { tree } of body.arguments) this.of(tree);
        return fail("Unsupported", `${rule.id} is a procedure, which runs only in Python`);
    }
  }

  cell(rule, { axes, cells, position }) {
    const [row, column = 0] = axes.map(({ name, keys }) => {
      const value = this.read(name);
      return keys.findIndex(({ side, bound }) => side === "otherwise" || OPERATORS[SIDES[side]](value, revived(bound)));
    });
    if (row < 0 || column < 0) fail("Mismatch", said`has no cell for ${this.shown(axes.map(({ name }) => name))}`);
    this.trail.cells.push({ rule: rule.id, table: position, row, column, axes: axes.length });
    return revived(cells[row][column]);
  }

  allOf(rule, { unless, conditions }) {
    const doubts = [];
    const holds = ({ tree }, otherwise) =>
      attempt(() => truth(this.of(tree)), ["Undetermined"], (error) => doubts.push(error) && otherwise);
    if (unless && holds(unless, false)) return true;
    const perhapsExcused = doubts.pop();
    const failed = conditions.filter((condition) => {
      this.trail.caveats.push(...condition.caveats);
      return !holds(condition, true);
    });
    const doubt = failed.length ? perhapsExcused : doubts[0];
    if (doubt) throw doubt;
    this.failed.set(rule.id, failed);
    return !failed.length;
  }

  of(node) {
    const [head, ...parts] = node;
    switch (head) {
      case "Name": return this.read(parts[0]);
      case "Value": return revived(parts[0]);
      case "And": return parts.every((part) => truth(this.of(part)));
      case "Or": return parts.some((part) => truth(this.of(part)));
      case "IfExp": return this.of(truth(this.of(parts[0])) ? parts[1] : parts[2]);
      case "Apply": {
        const inner = this.branch(parts, (part) => this.of(part));
        if (++this.trail.applications > book.ceilings.rule_applications) fail("Mismatch", "applies rules too often");
        inner.reads = this.reads;
        return inner.read(parts[0]);
      }
    }
    const values = parts.map((part) => this.of(part));
    const value = (OPERATORS[head] ?? FUNCTIONS[head])(...values);
    if (value === false && head in DEMANDS) this.unmet.set(node, values);
    return value;
  }

  branch([rule, replaced], valueOf) {
    const others = [...this.supplied].filter(([name]) => name !== rule);
    const own = Object.entries(replaced).map(([name, node]) => [name, valueOf(node)]);
    const inner = new Evaluation(this.side, new Map([...others, ...own]), this.trail);
    inner.values = new Map(own.filter(([, value]) => value !== OPEN));
    return inner;
  }

  shown(names) {
    const known = names.filter((name) => this.values.has(name));
    return known.length ? known.flatMap((name) => [", ", { name, value: describe(this.values.get(name)) }]).slice(1) : null;
  }

  // Where a condition of a rule stands, and each other draft whose text it reads.
  cited({ citation, source, tree }, rule) {
    if (!book.changes.some(({ draft }) => draft)) return citation;
    const alone = new Evaluation(this.side, this.supplied);
    alone.known(tree);
    const derived = alone.trail.steps.filter(({ name, evaluation }) => !evaluation.supplied.has(name));
    const ownFirst = derived.sort((a, b) => (a.evaluation !== alone) - (b.evaluation !== alone));
    const texts = [rule, ...ownFirst.map(({ name }) => name)].map((name) => this.side.text(name));
    const drafts = new Set(texts.filter((text) => text?.draft && text.source !== source).map((text) => text.source));
    return drafts.size ? `${citation}, under the draft ${[...drafts].join(" and the draft ")}` : citation;
  }

  failure(condition, rule) {
    const { name, formula, tree, names } = condition;
    const deciding = (node, [head, ...parts] = node) =>
      head === "And" ? parts : head === "Or" || head === "IfExp" ? parts.slice(Number(head === "IfExp")).flatMap((part) => deciding(part)) : [node];
    const node = deciding(tree).findLast((each) => this.unmet.has(each));
    let [actual, limit] = this.unmet.get(node) ?? [null, null];
    if (isNumber(actual) && isNumber(limit)) [actual, limit] = [actual, limit].map((each) => tidy(each, sharedUnit(actual, limit)));
    const of = node?.[1][0] === "Name" ? node[1][1] : null;
    const sides = (value) => [value].flat().flatMap((each) => [", ", { of, value: describe(each) }]).slice(1);
    const compared = (value) => (Array.isArray(value) ? said`[${sides(value)}]` : sides(value));
    const parts = node
      ? said`${compared(actual)}, but must be ${DEMANDS[node[0]]} ${compared(limit)}`
      : (this.shown(names) ?? said`not ${{ formula }}`);
    return { name, citation: this.cited(condition, rule), formula, reason: parts.map(written).join(""), parts, actual: recorded(actual), limit: recorded(limit), unit: unitOf(actual) };
  }

  // One name that was read, as `evaluate` gives it with the option `explain`.
  step(name, reads) {
    const failures = (this.failed.get(name) ?? []).map((condition) => this.failure(condition, name));
    const derived = !this.supplied.has(name) && Boolean(this.side.text(name));
    return { name, text: describe(this.values.get(name)), derived, reads: [...reads], failures };
  }

  // The inputs that a name waits for. Where a test cannot be decided, both ways count.
  needsOf(name) {
    if (this.supplied.has(name)) return [];
    this.trail.searches ||= 1;
    const { side } = this;
    const rule = side.text(name);
    const inner = () => (rule ? [...rule.requires, rule.body].flatMap((body) => this.needsOfBody(body)) : []);
    const search = (error) => {
      const isEntered = this.trail.entered.includes(name) && name !== side.rule;
      if (error.missing) return rule && !isEntered ? inner() : [name];
      if (error.name !== "Undetermined" && error.name !== "NotInForce") return [];
      const found = side.inputs.has(name) && name !== side.rule ? [name] : inner();
      return found.some((each) => side.states.has(each)) ? found : [];
    };
    this.trail.applications = 0;
    if (!this.needs.has(name)) this.needs.set(name, [...new Set(attempt(() => (this.read(name), []), FAULTS, search))]);
    return this.needs.get(name);
  }

  known(node) {
    this.trail.applications = 0;
    return attempt(() => this.of(node), FAULTS, () => OPEN);
  }

  needsOfBody({ tree, axes = [], cases = [], unless, conditions = [], arguments: formulas = [] }) {
    if (unless && this.known(unless.tree) === true) return [];
    const bodies = unless ? [unless, ...conditions] : [...conditions, ...formulas];
    for (const { when, then } of cases) {
      const taken = when ? this.known(when.tree) : true;
      bodies.push(when ?? {}, taken === false ? {} : then);
      if (taken === true) break;
    }
    const own = tree ? this.needsOfNode(tree) : axes.flatMap(({ name }) => this.needsOf(name));
    return [...own, ...bodies.flatMap((body) => this.needsOfBody(body))];
  }

  needsOfNode([head, ...parts]) {
    const ofAll = (nodes) => nodes.flatMap((node) => this.needsOfNode(node));
    switch (head) {
      case "Name": return this.needsOf(parts[0]);
      case "Value": return [];
      case "And":
      case "Or": return ofAll(parts.slice(0, parts.findIndex((part) => this.known(part) === (head === "Or")) + 1 || undefined));
      case "IfExp": {
        const taken = this.known(parts[0]);
        return ofAll(taken === true ? [parts[1]] : taken === false ? [parts[2]] : parts);
      }
      case "Apply": {
        const own = ofAll(Object.values(parts[1]));
        if (++this.trail.searches > book.ceilings.rule_applications) return own;
        return [...own, ...this.branch(parts, (part) => this.known(part)).needsOf(parts[0])];
      }
      default: return ofAll(parts);
    }
  }
}

const unitOf = (value) => (isNumber(value) && value.unit.symbol) || null;

// Without the zeros that a product trails, so that 3 % of 21.20 EUR reads 0.636 EUR.
function tidy({ amount }, unit) {
  const number = numberOf(quantity(amount, unit));
  return soMany(number.places > (unit.counts ? 0 : 2) ? { ...number, places: NaN } : number, unit);
}
