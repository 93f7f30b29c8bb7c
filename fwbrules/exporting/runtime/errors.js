// Errors. Each is told by its `name`, and its message is kept in parts, so that a page can word
// them. A part is a text, or an object with a `name`, a `value` or a `formula`.

// Those that a caller is meant to handle.
const REFUSALS = ["InputError", "NotInForce", "Undetermined"];
// "Mismatch" and "Arithmetic" never reach the caller: the rule in which they arise takes the blame.
const FAULTS = [...REFUSALS, "RulebookError", "Unsupported", "Mismatch", "Arithmetic"];

// A tag for template literals, which gives the list of parts in place of one text.
function said(texts, ...given) {
  const parts = texts.flatMap((text, at) => [text, given[at]].flat());
  return parts.filter(Boolean);
}

function withCommas(parts) {
  return parts.flatMap((part) => [", ", part]).slice(1);
}

function partText(part) {
  if (typeof part !== "object") return part;
  if ("formula" in part) return part.formula;
  if (!("value" in part)) return part.name;
  return part.name ? `${part.name} = ${part.value}` : part.value;
}

function messageText(parts) {
  return parts.map(partText).join("");
}

// Throws. `message` is a text or a list of parts, and `details` become properties of the error.
function fail(name, message, details) {
  const parts = [message].flat();
  const hint = details?.supply ? "; you can supply it" : "";
  throw Object.assign(new Error(messageText(parts) + hint), { name, parts }, details);
}

function mismatch(action, ...values) {
  fail("Mismatch", `cannot ${action} ${values.map(describe).join(" and ")}`, { values });
}

function overflow() {
  fail("Arithmetic", "leaves the range of numbers or dates");
}

// What `work` gives, or else what `instead` makes of an error that has one of these names.
function attempt(work, names, instead) {
  try {
    return work();
  } catch (error) {
    if (!names.includes(error.name)) throw error;
    return instead(error);
  }
}
