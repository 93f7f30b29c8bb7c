// Between what a reader types and reads, and what the exported rules take and give.
// Numbers stay strings throughout, so that none passes through a float.
globalThis.fwbWords = (() => {
  const PLAINER = { "equal to": "", "[": "", "]": "" }; // pieces that a sentence does without
  const spoken = (name) => name.replaceAll("_", " ");
  const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
  const own = (object, key) => (object && Object.hasOwn(object, key) ? object[key] : undefined);

  // An element. Its children that are strings stay text.
  function make(tag, attributes, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children.flat().filter(Boolean));
    return element;
  }

  // As {text} with a decimal point, perhaps with a {remark}; or the {doubt} that stops it.
  function number(typed, whole) {
    const [, sign, written, unit] = /^([+-]?)([\d.,'’\s]*[\d.,])(.*)$/s.exec(typed.replace("−", "-")) ?? [];
    if (!written) return { text: typed };
    const as = (digits) => ({ text: sign + digits + unit });
    const [, before, mark, after] = /^([1-9]\d{0,2})([.,])(\d{3})$/.exec(written) ?? [];
    if (mark && whole) return { ...as(before + after), remark: `Read as ${before}${after}.` };
    if (mark === ".") return { ...as(written), remark: `Read as a decimal. For thousands, write ${before}${after}.` };
    if (mark) return { doubt: `This could be read in two ways. Write ${before}${after} or ${before}.${after}.` };
    if (/^\d*[.,]?\d*$/.test(written)) return as(written.replace(",", "."));
    const [, digits, , decimals = ""] = /^([1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?$/.exec(written) ?? [];
    return digits ? as(digits.replace(/\D/g, "") + (decimals && `.${decimals}`)) : { doubt: "Must be a number." };
  }

  // Each number that has a unit, or stands alone, in groups of three and with at most 8 decimals.
  const figures = (text) =>
    text.replace(/(?<![\w./§-])(-?\d+)(\.\d+)?(?=$| [A-Za-z%])/g, (_, whole, part = "") =>
      whole.replace(/\B(?=(\d{3})+$)/g, "\u202f") + (part.length > 20 ? `${part.slice(0, 9)}…` : part));

  // A value of the input or rule `name`.
  function value(given, name) {
    if (Array.isArray(given)) return given.map((each) => value(each, name)).join(", ") || "none";
    if (given?.kind) return given.text ?? value(`${given.number} ${given.unit ?? ""}`.trim(), name);
    if (given && typeof given === "object") {
      return Object.entries(given).map(([field, each]) => `${value(field, name)}: ${value(each, field)}`).join("; ");
    }
    const word = `${given ?? "none"}`;
    const title = own(own(rulebook.about.choices, name), word) ?? own({ true: "yes", false: "no" }, word);
    if (title) return title;
    if (/^\d{4}-\d\d-\d\dT/.test(word)) return word.replace("T", " ");
    return /^-?\d/.test(word) ? figures(word.replace(/^(1 [a-z ]{3,})s$/, "$1")) : /^\w+$/.test(word) ? spoken(word) : word;
  }

  const title = (name, declared) =>
    own(declared, name)?.title || own(rulebook.about.rules, name)?.title || capitalised(spoken(name));

  // The parts of a message as a sentence. The book's own texts come worded with the site.
  function message(parts, declared) {
    const required = ({ rule, position }) => document.querySelector(`[data-requires="${rule} ${position}"]:not([hidden] *)`);
    const worded = (part) => {
      if (typeof part === "string") return own(PLAINER, part) ?? own(rulebook.about.texts, part) ?? part;
      if (part.formula) return `that ${required(part)?.textContent ?? "its inputs agree"}`;
      const named = part.name ? `“${title(part.name, declared)}”` : "";
      return "value" in part ? (named && `${named}: `) + value(part.value, part.name ?? part.of) : named;
    };
    const sentence = capitalised(parts.map(worded).join("").replace(/ +/g, " ").trim());
    return /[.?!]$/.test(sentence) ? sentence : `${sentence}.`;
  }

  return { capitalised, make, message, number, own, title, value };
})();
