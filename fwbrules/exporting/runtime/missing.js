// The inputs that an answer still waits for: the twin of `fwbrules.engine.missing`.
// Where a test cannot be decided yet, both ways count.

class MissingInputs {
  // By name: the inputs that it waits for.
  found = new Map();

  constructor(evaluation) {
    this.evaluation = evaluation;
    this.side = evaluation.side;
    this.trail = evaluation.trail;
  }

  ofName(name) {
    if (this.evaluation.supplied.has(name)) return [];
    this.trail.searches ||= 1;
    this.trail.applications = 0;
    if (!this.found.has(name)) this.found.set(name, [...new Set(this.search(name))]);
    return this.found.get(name);
  }

  search(name) {
    try {
      this.evaluation.read(name);
      return [];
    } catch (error) {
      if (!FAULTS.includes(error.name)) throw error;
      if (error.missing) return this.isToBeGiven(name) ? [name] : this.ofRule(name);
      if (error.name === "Undetermined" || error.name === "NotInForce") return this.toSettle(name);
      return [];
    }
  }

  isToBeGiven(name) {
    if (!this.side.text(name)) return true;
    return this.trail.entered.includes(name) && name !== this.side.rule;
  }

  // A name without an answer waits only if the caller can supply a rule to settle it.
  toSettle(name) {
    const canBeSupplied = this.side.inputs.has(name) && name !== this.side.rule;
    const names = canBeSupplied ? [name] : this.ofRule(name);
    return names.some((each) => this.side.states.has(each)) ? names : [];
  }

  ofRule(name) {
    const rule = this.side.text(name);
    if (!rule) return [];
    return [...this.ofFormulas(rule.requires), ...this.ofBody(rule.body)];
  }

  ofBody(body) {
    switch (body.body) {
      case "value":
        return [];
      case "formula":
        return this.ofNode(body.tree);
      case "table":
        return body.axes.flatMap(({ name }) => this.ofName(name));
      case "all_of":
        if (!body.unless) return this.ofFormulas(body.conditions);
        if (this.evaluation.ofOrOpen(body.unless.tree) === true) return [];
        return this.ofFormulas([body.unless, ...body.conditions]);
      case "cases":
        return this.ofCases(body.cases);
      default:
        return this.ofFormulas(body.arguments);
    }
  }

  ofCases(cases) {
    const names = [];
    for (const { when, then } of cases) {
      const taken = when ? this.evaluation.ofOrOpen(when.tree) : true;
      if (when) names.push(...this.ofNode(when.tree));
      if (taken !== false) names.push(...this.ofBody(then));
      if (taken === true) break;
    }
    return names;
  }

  ofFormulas(formulas) {
    return this.ofNodes(formulas.map(({ tree }) => tree));
  }

  ofNodes(nodes) {
    return nodes.flatMap((node) => this.ofNode(node));
  }

  ofNode([head, ...parts]) {
    switch (head) {
      case "Name":
        return this.ofName(parts[0]);
      case "Value":
        return [];
      case "And":
        return this.ofOperands(parts, false);
      case "Or":
        return this.ofOperands(parts, true);
      case "IfExp": {
        const [test, then, otherwise] = parts;
        const taken = this.evaluation.ofOrOpen(test);
        if (taken === true) return this.ofNode(then);
        if (taken === false) return this.ofNode(otherwise);
        return this.ofNodes(parts);
      }
      case "Apply":
        return this.ofApplication(...parts);
      default:
        return this.ofNodes(parts);
    }
  }

  // No operand is read after one that has the `decisive` value.
  ofOperands(operands, decisive) {
    const last = operands.findIndex((node) => this.evaluation.ofOrOpen(node) === decisive);
    return this.ofNodes(last < 0 ? operands : operands.slice(0, last + 1));
  }

  ofApplication(rule, replaced) {
    const own = this.ofNodes(Object.values(replaced));
    this.trail.searches += 1;
    if (this.trail.searches > book.ceilings.rule_applications) return own;
    const inner = this.evaluation.branch(rule, replaced, (node) => this.evaluation.ofOrOpen(node));
    return [...own, ...new MissingInputs(inner).ofName(rule)];
  }
}
