// Runs in a page: fills in its calculators on each of the days, and gives the {faults} and the
// number of {answers}.
(days) => {
  const faults = [];
  let answers = 0;

  // Values that the shipped books' inputs take together. A later day or an ask lies higher.
  function samples(control, day) {
    const isLater = /ask|high|quantity|until|end|last|trading_days|effective/.test(control.name.split(".")[1]);
    const next = new Date(Date.parse(day) + (isLater ? 864e5 : 0)).toJSON().slice(0, 10);
    if (control.options) return [...control.options].map((option) => option.value).filter(Boolean);
    if (control.type === "date") return [next];
    if (control.type === "datetime-local") return [`${next}T10:30`];
    return [isLater ? "2" : "1"];
  }

  function enter(control, text) {
    control.value = text;
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }

  // `chosen` has the choices so far. Each other choice that comes up is added to `toTry`.
  function fill(box, day, chosen, toTry, tried) {
    const answer = box.querySelector(".fwb-answer");
    const fault = (what) => faults.push(`${box.dataset.rule} ${day} ${JSON.stringify(chosen)}: ${what}`);
    box.querySelector(".fwb-actions button").click();
    for (let turn = 0; turn < 30; turn += 1) {
      const text = [...box.querySelectorAll("label, option, small, p, li")].map((each) => each.textContent).join(" ");
      const [identifier] = /\b[a-z]+_[a-z0-9_]+|undefined|\[object/.exec(text.replace("exchange_calendars", "")) ?? [];
      if (identifier) fault(`shows ${identifier}`);
      const inSight = [...box.querySelectorAll("form > .fwb-fields [name]")];
      if (turn === 0 && inSight.length > 10) fault(`opens with ${inSight.length} fields`);
      const empty = inSight.find((control) => !control.value);
      if (answer.querySelector(".fwb-result")) return (answers += 1);
      if (!empty) {
        const isSettled = /Undetermined|Not in force|needs a procedure/.test(answer.textContent);
        return isSettled || fault(answer.textContent);
      }
      if (/do not fit/.test(answer.textContent)) fault(`refuses before all is typed: ${answer.textContent}`);
      const [first, ...others] = samples(empty, day);
      chosen[empty.name] ??= first;
      for (const other of others.filter((each) => !tried.has(`${empty.name}=${each}`))) {
        tried.add(`${empty.name}=${other}`);
        toTry.push({ ...chosen, [empty.name]: other });
      }
      enter(empty, chosen[empty.name]);
    }
    return fault("does not end");
  }

  function walk(day) {
    for (const box of document.querySelectorAll(".fwb-calculator:not([hidden])")) {
      let text = box.nextElementSibling;
      while (text.hidden) text = text.nextElementSibling;
      if (![day, "0001-01-01"].includes(text.dataset.from)) continue; // it was walked on that day
      box.open = true;
      const [toTry, tried] = [[{}], new Set()];
      for (const chosen of toTry) fill(box, day, chosen, toTry, tried);
      box.querySelector(".fwb-actions button").click();
      box.open = false;
    }
  }

  for (const day of days) {
    delete history.replaceState;
    document.dispatchEvent(new CustomEvent("fwb-pick", { detail: day }));
    history.replaceState = () => {}; // a browser takes only so many addresses a second
    walk(day);
  }
  return { faults, answers };
}
