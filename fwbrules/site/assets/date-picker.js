// Shows the parts of a page that hold on the day in its address (?on=2020-02-03), and hands that
// day on to every link within the site. Days are ISO strings, which compare as they sort.
(() => {
  const UNDATED = "0001-01-01";
  const root = new URL("..", document.currentScript.src).href;
  const form = document.querySelector(".fwb-picker");
  const starts = form ? form.dataset.starts.split(" ") : [];
  const latest = starts.at(-1);
  const ownDay = new WeakMap(); // whether a link named a day before this script touched it

  const asked = new URLSearchParams(location.search).get("on");
  let picked = isDay(asked) ? asked : null;

  function isDay(text) {
    const moment = /^\d{4}-\d{2}-\d{2}$/.test(text) && text >= UNDATED && new Date(text);
    return Boolean(moment) && !isNaN(moment) && moment.toISOString().startsWith(text);
  }

  function withDay(address) {
    const url = new URL(address);
    if (picked) url.searchParams.set("on", picked);
    else url.searchParams.delete("on");
    return url.href;
  }

  function carry(link) {
    if (!link?.href?.startsWith?.(root) || link.getAttribute("href").startsWith("#")) return;
    if (!ownDay.has(link)) ownDay.set(link, new URL(link.href).searchParams.has("on"));
    if (!ownDay.get(link) && withDay(link.href) !== link.href) link.href = withDay(link.href);
  }

  // The version before the one that holds on the day, by its last day; the next, by its first.
  function neighbours(day) {
    const begun = starts.filter((start) => start <= day);
    const eve = begun.length > 1 && new Date(Date.parse(begun.at(-1)) - 864e5);
    return { earlier: eve && eve.toISOString().slice(0, 10), later: starts[begun.length] };
  }

  function say(complaint) {
    const output = form.querySelector("output");
    const since = latest === UNDATED ? "" : `, from ${latest}`;
    output.textContent = picked
      ? `Showing the rules of ${picked}. `
      : `${complaint}No day is picked, so this is the latest version${since}.`;
    if (picked) {
      const link = Object.assign(document.createElement("a"), { href: withDay(location.href) });
      link.textContent = "Link to this day";
      output.append(link);
    }
    // The picker stays in view when the notices below it have scrolled away.
    for (const label of document.querySelectorAll(".fwb-notice:not([hidden]) mark")) {
      output.append(" ", label.cloneNode(true));
    }
  }

  function show(complaint = "") {
    document.querySelectorAll("a[href]").forEach(carry);
    if (!form) return;
    const day = picked ?? latest;
    for (const part of document.querySelectorAll("[data-from]")) {
      part.toggleAttribute("hidden", day < part.dataset.from || day > part.dataset.to);
    }
    const { earlier, later } = neighbours(day);
    form.earlier.disabled = !earlier;
    form.later.disabled = !later;
    form.latest.disabled = !picked;
    // Setting a field that is being typed in would move its cursor.
    if (form.on.value !== (picked ?? "")) form.on.value = picked ?? "";
    say(complaint);
  }

  function pick(day) {
    picked = isDay(day) ? day : null;
    history.replaceState(history.state, "", withDay(location.href));
    show();
  }

  if (form) {
    form.hidden = false;
    form.addEventListener("submit", (event) => event.preventDefault());
    form.on.addEventListener("change", () => pick(form.on.value));
    form.latest.addEventListener("click", () => pick(null));
    for (const way of ["earlier", "later"]) {
      form[way].addEventListener("click", () => pick(neighbours(picked ?? latest)[way]));
    }
  }
  // Search results appear later, so a link also gets the day at the moment it is used.
  for (const use of ["pointerdown", "focusin", "click"]) {
    document.addEventListener(use, (event) => carry(event.target.closest?.("a[href]")), true);
  }

  show(asked && !picked ? `“${asked.slice(0, 30)}” is not a day written as YYYY-MM-DD. ` : "");
  // The parts that were hidden have moved the rule that the address names.
  if (form && location.hash) document.getElementById(location.hash.slice(1))?.scrollIntoView();
})();
