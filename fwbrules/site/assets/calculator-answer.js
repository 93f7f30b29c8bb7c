// A calculator's answer, or why there is none, as {tone} and {lines} for the page.
globalThis.fwbAnswer = (() => {
  const { capitalised, make, message, own, title, value } = fwbWords;
  const CAVEATS = { beyond_verified: "Beyond verified", gap: "May be out of date", start_unknown: "Start unknown", inferred: "Reading", draft: "Draft" };
  const REFUSALS = { Undetermined: "Undetermined", NotInForce: "Not in force", InputError: "These inputs do not fit" };
  const IN_PYTHON = "cannot be run in this page. The command “fwbrules eval” and the Python library run it.";

  const titles = (names, declared) => names.map((name) => title(name, declared)).join("; ");
  const ruleTitle = (name) => rulebook.about.rules[name].title;
  const isNegative = (step) => ["false", "none"].includes(step.text);

  function without(tone, lead, ...reason) {
    return { tone, lines: [make("p", {}, make("strong", {}, lead), " ", ...reason)] };
  }

  function toCorrect(names, { declared }) {
    return without("open", "No answer yet.", `Please correct: ${titles(names, declared)}.`);
  }

  // `inFull` also names the facts from which the book could work out what is needed.
  function unanswered({ error, needed, facts, awaited }, { day, declared }, inFull) {
    if (error.askOn) {
      const move = make("button", { type: "button", "data-day": error.askOn }, `Go to ${error.askOn}`);
      return without("open", "Another text applies.", `“${title(error.input, declared)}” decides which, and its day lies under another text than ${day}. `, move);
    }
    if (error.name === "Unsupported" || needed.some((name) => declared[name]?.type === "list")) {
      return without("refused", "No answer here.", `This case needs a procedure or a list, which ${IN_PYTHON}`);
    }
    if (needed.length) {
      const differs = facts.some((name) => !needed.includes(name));
      const otherwise = inFull && differs && ` Or else: ${titles(facts, declared)}.`;
      return without("open", "No answer yet.", `Still needed: ${titles(needed, declared)}.`, otherwise);
    }
    const lead = `${REFUSALS[error.name] ?? "The book has a fault"}.`;
    if (awaited.length) {
      return without("refused", lead, "The answer depends on an event whose day the book does not know. Enter that day, or any later one if it had not happened yet.");
    }
    if (error.absent) {
      const state = error.name === "NotInForce" ? "is not in force" : "has no known text";
      const link = make("a", { href: rulebook.about.rules[error.absent].page.replace("#", `?on=${day}#`) }, "See why.");
      return without("refused", lead, `“${title(error.absent)}” ${state} on this day. `, link);
    }
    return without("refused", lead, message(error.parts ?? [error.message], declared));
  }

  // What failed and why. The title of the one fact that it tests says more than its own name.
  function failure({ name, parts, actual, limit }, rule, declared) {
    const [first] = parts;
    if (parts.length === 1 && ["true", "false"].includes(first.value)) {
      return { lead: title(first.name, declared), reason: `${value(first.value)}.` };
    }
    const isTitled = own(own(rulebook.about.choices, rule), name);
    const lead = capitalised(first.of && !isTitled ? title(first.of, declared) : value(name, rule));
    if (parts.some((part) => part.formula)) return { lead, reason: "not met." };
    const comparesNothing = actual === null && limit === null;
    return { lead, reason: (comparesNothing ? "not met. " : "") + message(parts, declared) };
  }

  function failureItem(failed, rule, declared) {
    const { lead, reason } = failure(failed, rule, declared);
    return make("li", {}, make("strong", {}, `${lead}: `), reason, " ", make("small", {}, `(${failed.citation})`));
  }

  // The rules that the answer read. Behind a "no" or a "none" come the values that led to it.
  function reasons({ steps, failures }, declared) {
    const read = (step) => step.reads.map((index) => steps[index]);
    const stated = (step) => `${step.derived ? ruleTitle(step.name) : title(step.name, declared)}: ${value(step.text, step.name)}`;
    const failed = (step) => step.failures.map((each) => failure(each, step.name, declared)).map(({ lead, reason }) => `${lead}: ${reason}`);
    const last = steps.at(-1);
    const needsReason = isNegative(last) && !failures.length;
    const shown = read(last).filter((step) => step.derived || (needsReason && step.text === "false"));
    // A rule that is applied to the bid and to the ask stands here twice, and needs its figures.
    const isRepeated = (step) => shown.some((other) => other !== step && other.name === step.name);
    const hasValue = (step) => step.derived || step.text !== "none";
    const items = shown.map((step) => {
      const needsGrounds = isRepeated(step) || (isNegative(last) && isNegative(step));
      if (!needsGrounds || !step.reads.length) return make("li", {}, stated(step));
      const grounds = step.failures.length ? failed(step).join(" ") : read(step).filter(hasValue).map(stated).join("; ");
      return make("li", {}, stated(step), " ", grounds && make("small", {}, `(${grounds})`));
    });
    if (!items.length) return undefined;
    return make("div", { class: "fwb-reasons" }, make("small", {}, needsReason ? "Why:" : "It rests on:"), make("ul", {}, items));
  }

  // A rule for which "yes" is a breach says so. A mere fact has no verdict, and takes no colour.
  function verdict({ value: result, passed }) {
    if (passed === null) return { tone: "fact" };
    const tone = passed ? "passed" : "failed";
    if (passed === result) return { tone };
    return { tone, mark: make("mark", { class: `fwb-${tone}` }, passed ? "No breach" : "Breach") };
  }

  // A line for each caveat. Readings that have the same reason share one, which names their rules.
  function warnings(caveats) {
    const bySentence = new Map();
    for (const { code, text } of caveats) {
      const reading = own(rulebook.about.readings, text);
      const sentence = message([reading?.reason ?? text]);
      if (!bySentence.has(sentence)) bySentence.set(sentence, { code, rules: [] });
      if (reading) bySentence.get(sentence).rules.push(`“${reading.title}”`);
    }
    return [...bySentence].map(([sentence, { code, rules }]) => {
      const label = make("mark", { class: code === "draft" ? "fwb-draft" : "fwb-caveat" }, CAVEATS[code] ?? capitalised(value(code)));
      return make("p", { class: "fwb-warning" }, label, " ", rules.length && `${rules.join(", ")}: `, sentence);
    });
  }

  function answered(found, { rule, declared }) {
    const { value: result, unit, citation, failures, caveats, assumed } = found;
    const { tone, mark } = verdict(found);
    const shown = value(unit ? `${result} ${unit}` : result, rule);
    const defaults = assumed.map((name) => `${title(name, declared)}: ${value(declared[name]?.default, name)}`);
    const lines = [
      make("p", { class: "fwb-result" }, make("span", {}, `${ruleTitle(rule)}: `), make("strong", {}, shown), mark && " ", mark),
      failures.length && make("ul", { class: "fwb-failures", "aria-label": "Not met" }, failures.map((each) => failureItem(each, rule, declared))),
      reasons(found, declared),
      ...warnings(caveats),
    ];
    const footnotes = [
      defaults.length && make("small", {}, `Assumed by default – ${defaults.join("; ")}.`),
      citation && make("small", {}, `Source: ${citation}`),
    ];
    return { tone, lines, footnotes };
  }

  return { IN_PYTHON, answered, toCorrect, unanswered };
})();
