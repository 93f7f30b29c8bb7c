// One answer being worked out: the twin of `fwbrules.engine.evaluation`.
// A node of a formula is an array: its head, such as "Name" or "Add", and then its parts.

// Stands for an input that is not missing, yet has no one value.
const OPEN = Symbol("open");

// What an evaluation shares with those of the rules that it applies to other values.
class Trail {
  caveats = [];
  cells = [];
  // The inputs whose default was read.
  assumed = [];
  // Each name that was read, with the evaluation that read it and the steps that it read in turn.
  steps = [];
  // The names that the caller will supply, in place of the facts behind them.
  entered = [];
  applications = 0;
  // Above 0 while the missing inputs are sought.
  searches = 0;
}

class Evaluation {
  values = new Map();
  // By rule: the error that left it without an answer.
  undetermined = new Map();
  // By the node of a comparison that did not hold: its two sides.
  unmet = new Map();
  // By rule: its conditions that do not hold.
  failed = new Map();
  // By name: its place among the trail's steps.
  stepOf = new Map();
  // The steps that the rule being worked out has read so far.
  reads = new Set();

  constructor(side, supplied, trail = new Trail()) {
    this.side = side;
    this.supplied = supplied;
    this.trail = trail;
  }

  // The value of a name, which is noted as a step of the rule that reads it.
  read(name) {
    if (!this.stepOf.has(name)) {
      const outer = this.reads;
      const reads = new Set();
      this.reads = reads;
      try {
        if (!this.values.has(name)) this.values.set(name, this.find(name));
      } finally {
        this.reads = outer;
      }
      this.stepOf.set(name, this.trail.steps.length);
      this.trail.steps.push({ name, reads, evaluation: this });
    }
    this.reads.add(this.stepOf.get(name));
    return this.values.get(name);
  }

  find(name) {
    let value;
    if (this.supplied.has(name)) value = this.supplied.get(name);
    else if (this.side.text(name)) value = this.derive(name);
    else value = this.defaultOf(name);
    if (value === OPEN) failAsMissing(name);
    if (value?.kind === "unknown") {
      fail("Undetermined", said`${{ name }} is not known: ${value.reason}`);
    }
    return value;
  }

  defaultOf(name) {
    const absent = this.side.states.get(name);
    const declared = this.side.inputs.get(name);
    if (absent) fail(absent.error, absent.reason, { absent: name, supply: Boolean(declared) });
    if (!declared || !("default" in declared) || this.trail.entered.includes(name)) {
      failAsMissing(`${this.side.rule} needs the input ${name}`);
    }
    this.trail.assumed.push(name);
    return revived(declared.default);
  }

  derive(name) {
    if (this.undetermined.has(name)) throw this.undetermined.get(name);
    const rule = this.side.text(name);
    this.trail.caveats.push(...this.side.states.get(name).caveats);
    try {
      this.checkRequirements(rule);
      return inUnitOf(rule, this.settled(rule, rule.body, rule.note));
    } catch (error) {
      if (error.name === "Mismatch" || error.name === "Arithmetic") this.blame(rule, error);
      if (error.name === "Undetermined") this.undetermined.set(name, error);
      throw error;
    }
  }

  checkRequirements(rule) {
    for (const [position, { formula, tree, names }] of rule.requires.entries()) {
      if (this.holds(tree)) continue;
      const demand = { formula, rule: rule.id, position };
      fail("InputError", said`${{ name: rule.id }} requires ${demand} (got ${this.shown(names)})`);
    }
  }

  // Throws an operation's error as the fault of the inputs, or else of the rule.
  blame({ id, reads }, error) {
    const rule = { name: id };
    if (error.name === "Arithmetic") {
      fail("InputError", said`${rule} ${error.message} with ${this.shown(reads) ?? "its figures"}`);
    }
    const input = reads.find(
      (name) => this.side.inputs.has(name) && this.values.get(name) === null,
    );
    if (input && error.values?.includes(null)) {
      const message = said`${rule} needs a value for ${{ name: input }} here (got none)`;
      fail("InputError", message, { input });
    }
    fail("RulebookError", said`${rule} ${error.parts}`);
  }

  // The value of a body. One that the sources leave open is Undetermined, with its `note`.
  settled(rule, body, note) {
    const value = this.ofBody(rule, body);
    if (value?.kind !== "unknown") return value;
    const inputs = this.shown(rule.reads.filter((name) => this.side.inputs.has(name)));
    const where = inputs ? said` for ${inputs}` : [];
    const why = note ? said`: ${note}` : [];
    const name = { name: rule.id };
    const message = said`the sources do not give ${name}${where} (${rule.citation})${why}`;
    return fail("Undetermined", message, { supply: this.side.inputs.has(rule.id) });
  }

  ofBody(rule, body) {
    switch (body.body) {
      case "value":
        return revived(body.value);
      case "formula":
        return this.of(body.tree);
      case "table":
        return this.cell(rule, body);
      case "all_of":
        return this.allOf(rule, body);
      case "cases": {
        const taken = body.cases.find(({ when }) => !when || this.holds(when.tree));
        this.trail.caveats.push(...taken.caveats);
        return this.settled(rule, taken.then, taken.note ?? rule.note);
      }
      default:
        // A procedure cannot run here, but the inputs that it lacks can be found.
        if (this.trail.searches) body.arguments.forEach(({ tree }) => this.of(tree));
        return fail("Unsupported", `${rule.id} is a procedure, which runs only in Python`);
    }
  }

  cell(rule, { axes, cells, position }) {
    const [row, column = 0] = axes.map(({ name, keys }) => {
      const value = this.read(name);
      return keys.findIndex((key) => fits(value, key));
    });
    if (row < 0 || column < 0) {
      fail("Mismatch", said`has no cell for ${this.shown(axes.map(({ name }) => name))}`);
    }
    this.trail.cells.push({ rule: rule.id, table: position, row, column, axes: axes.length });
    return revived(cells[row][column]);
  }

  // One condition that fails decides, even if others are undetermined.
  allOf(rule, { unless, conditions }) {
    const excuse = unless ? this.verdictOrDoubt(unless) : false;
    if (excuse === true) return true;
    const failed = [];
    const doubts = [];
    for (const condition of conditions) {
      this.trail.caveats.push(...condition.caveats);
      const verdict = this.verdictOrDoubt(condition);
      if (verdict === false) failed.push(condition);
      if (verdict instanceof Error) doubts.push(verdict);
    }
    if (failed.length && excuse instanceof Error) throw excuse;
    if (!failed.length && doubts.length) throw doubts[0];
    this.failed.set(rule.id, failed);
    return !failed.length;
  }

  // True, false, or the error that leaves a formula undetermined.
  verdictOrDoubt({ tree }) {
    try {
      return this.holds(tree);
    } catch (error) {
      if (error.name !== "Undetermined") throw error;
      return error;
    }
  }

  holds(node) {
    return truth(this.of(node));
  }

  of(node) {
    const [head, ...parts] = node;
    switch (head) {
      case "Name":
        return this.read(parts[0]);
      case "Value":
        return revived(parts[0]);
      case "And":
        return parts.every((part) => this.holds(part));
      case "Or":
        return parts.some((part) => this.holds(part));
      case "IfExp": {
        const [test, then, otherwise] = parts;
        return this.of(this.holds(test) ? then : otherwise);
      }
      case "Apply":
        return this.applied(...parts);
    }
    const values = parts.map((part) => this.of(part));
    const value = (OPERATORS[head] ?? FUNCTIONS[head])(...values);
    if (value === false && head in DEMANDS) this.unmet.set(node, values);
    return value;
  }

  // The value of a node, or OPEN if it has none yet.
  ofOrOpen(node) {
    this.trail.applications = 0;
    try {
      return this.of(node);
    } catch (error) {
      if (!FAULTS.includes(error.name)) throw error;
      return OPEN;
    }
  }

  // The value of `rule(name=node, ...)`.
  applied(rule, replaced) {
    const inner = this.branch(rule, replaced, (node) => this.of(node));
    this.trail.applications += 1;
    if (this.trail.applications > book.ceilings.rule_applications) {
      fail("Mismatch", "applies rules too often");
    }
    inner.reads = this.reads;
    return inner.read(rule);
  }

  // An evaluation of `rule` in which each replaced name has the value of its node.
  branch(rule, replaced, valueOf) {
    const others = [...this.supplied].filter(([name]) => name !== rule);
    const own = Object.entries(replaced).map(([name, node]) => [name, valueOf(node)]);
    const inner = new Evaluation(this.side, new Map([...others, ...own]), this.trail);
    inner.values = new Map(own.filter(([, value]) => value !== OPEN));
    return inner;
  }

  // Those of the names that have a value, as the parts of a message; null if none has.
  shown(names) {
    const known = names.filter((name) => this.values.has(name));
    if (!known.length) return null;
    return withCommas(known.map((name) => ({ name, value: describe(this.values.get(name)) })));
  }
}

// `evaluate` fills in the names, once it has sought all that are missing.
function failAsMissing(message) {
  fail("InputError", message, { missing: [] });
}

function inUnitOf(rule, value) {
  if (!rule.unit || !isNumber(value)) return value;
  const unit = UNITS.get(rule.unit);
  if (!common(value.unit, unit)) mismatch(`give in ${rule.unit}`, value);
  return quantity(value.amount, unit);
}
