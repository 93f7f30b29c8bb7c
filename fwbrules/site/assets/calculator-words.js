// Between what a reader types and reads, and what the exported rules take and give.
// Numbers stay strings throughout, so that none passes through a float.
globalThis.fwbWords = (() => {
  const PLAINER = { "equal to": "", "[": "", "]": "" }; // pieces that a sentence does without
  const TRUTHS = { true: "yes", false: "no" };
  const spoken = (name) => name.replaceAll("_", " ");
  const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
  const own = (object, key) => (object && Object.hasOwn(object, key) ? object[key] : undefined);

  // An element. Its children that are strings stay text, and those that are empty are left out.
  function make(tag, attributes, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children.flat().filter(Boolean));
    return element;
  }

  // A typed number as {text} with a decimal point, perhaps with a {remark}; or the {doubt} that
  // stops it. Its unit may stand before it or after it.
  function number(typed, isWhole) {
    const unitLast = typed.replace("−", "-").replace(/^([a-z]{3}|€)\s*([+-]?[\d.,'’\s]+)$/i, "$2 $1");
    const [, sign, written, unit] = /^([+-]?)([\d.,'’\s]*[\d.,])(.*)$/s.exec(unitLast) ?? [];
    if (!written) return { text: typed };
    const as = (digits) => ({ text: sign + digits + unit });

    // One mark before three digits may start the decimals or group the thousands.
    const [, before, mark, after] = /^([1-9]\d{0,2})([.,])(\d{3})$/.exec(written) ?? [];
    if (mark && isWhole) return { ...as(before + after), remark: `Read as ${before}${after}.` };
    if (mark === ".") return { ...as(written), remark: `Read as a decimal. For thousands, write ${before}${after}.` };
    if (mark) return { doubt: `This could be read in two ways. Write ${before}${after} or ${before}.${after}.` };

    if (/^\d*[.,]?\d*$/.test(written)) return as(written.replace(",", "."));
    const [, grouped, , decimals] = /^([1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?$/.exec(written) ?? [];
    if (!grouped) return { doubt: "Must be a number." };
    const digits = grouped.replace(/\D/g, "");
    return as(decimals ? `${digits}.${decimals}` : digits);
  }

  // A duration that is typed as on a clock, or else undefined. "10:30" is hours and minutes, but
  // may have been meant as minutes and seconds, so it comes with that {rival} reading.
  function clock(typed) {
    const [, first, second, third] = /^(\d{1,4}):([0-5]\d)(?::([0-5]\d))?$/.exec(typed) ?? [];
    if (!first) return undefined;
    const minutes = Number(first) * 60 + Number(second);
    if (third) return { text: `${minutes * 60 + Number(third)} s` };
    const inSeconds = `0:${first.padStart(2, "0")}:${second}`;
    return {
      text: `${minutes * 60} s`,
      remark: `Read as ${Number(first)} h ${Number(second)} min. For minutes and seconds, write ${inSeconds}.`,
      rival: { text: `${minutes} s`, doubt: `This could be hours or minutes. Write ${typed}:00 or ${inSeconds}.` },
    };
  }

  // Each number that has a unit, or stands alone, in groups of three. One that does not terminate
  // is cut after 8 decimals.
  function figures(text) {
    return text.replace(/(?<![\w./§-])(-?\d+)(\.\d+)?(?=$| [A-Za-z%])/g, (_, whole, decimals = "") => {
      const grouped = whole.replace(/\B(?=(\d{3})+$)/g, "\u202f");
      return grouped + (decimals.length > 20 ? `${decimals.slice(0, 9)}…` : decimals);
    });
  }

  // A value of the input or rule `name`, for a reader.
  function value(given, name) {
    if (Array.isArray(given)) return given.map((each) => value(each, name)).join(", ") || "none";
    if (given?.kind) return given.text ?? value(`${given.number} ${given.unit ?? ""}`.trim(), name);
    if (given && typeof given === "object") {
      return Object.entries(given).map(([field, each]) => `${value(field, name)}: ${value(each, field)}`).join("; ");
    }
    const word = `${given ?? "none"}`;
    const title = own(own(rulebook.about.choices, name), word) ?? own(TRUTHS, word);
    if (title) return title;
    if (/^\d{4}-\d\d-\d\dT/.test(word)) return word.replace("T", " ");
    if (/^-?\d/.test(word)) return figures(word.replace(/^(1 [a-z ]{3,})s$/, "$1")); // 1 day
    return /^\w+$/.test(word) ? spoken(word) : word;
  }

  // Of an input or a rule. `declared` has the inputs as they stand on the day.
  function title(name, declared) {
    const { rules, inputs } = rulebook.about;
    return own(declared, name)?.title || own(rules, name)?.title || own(inputs, name) || capitalised(spoken(name));
  }

  // One piece of a message. The book's own texts come worded with the site, and what a rule
  // requires of its inputs stands on its page as a sentence.
  function worded(part, declared) {
    if (typeof part === "string") return own(PLAINER, part) ?? own(rulebook.about.texts, part) ?? part;
    if (part.formula) {
      const sentence = document.querySelector(`[data-requires="${part.rule} ${part.position}"]:not([hidden] *)`);
      return `that ${sentence?.textContent ?? "its inputs agree"}`;
    }
    if (!part.name) return value(part.value, part.of);
    const named = `“${title(part.name, declared)}”`;
    return "value" in part ? `${named}: ${value(part.value, part.name)}` : named;
  }

  // The pieces of a message as a sentence.
  function message(parts, declared) {
    const text = parts.map((part) => worded(part, declared)).join("");
    const sentence = capitalised(text.replace(/ +/g, " ").trim());
    return /[.?!]$/.test(sentence) ? sentence : `${sentence}.`;
  }

  return { capitalised, clock, make, message, number, own, title, value };
})();
