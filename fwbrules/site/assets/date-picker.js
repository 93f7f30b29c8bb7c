// Shows the parts of a page that hold on the day in its address (?on=2020-02-03), and hands that
// day on to every link within the site. The address is the only place where the day is kept.
// Days are ISO strings, which compare as they sort.
(() => {
  const [UNDATED, LATEST] = ["0001-01-01", "9999-12-31"];
  const root = new URL("..", document.currentScript.src).href;
  const form = document.querySelector(".fwb-picker");
  const all = (selector) => [...document.querySelectorAll(selector)];
  const versions = form ? form.dataset.starts.split(" ") : [];
  const changes = new Set(all(".fwb-text, .fwb-picked, [data-from]:not(.fwb-notice, .fwb-text *)").map((part) => part.dataset.from));
  const starts = versions.filter((start, n) => !n || changes.has(start));
  const ownDay = new WeakMap(); // whether a link named a day before this script touched it

  const asked = () => new URLSearchParams(location.search).get("on");
  const picked = () => (isDay(asked()) ? asked() : null);

  function isDay(text) {
    const moment = /^\d{4}-\d{2}-\d{2}$/.test(text) && text >= UNDATED && new Date(text);
    return Boolean(moment) && !isNaN(moment) && moment.toISOString().startsWith(text);
  }

  function withDay(address, day = picked()) {
    const url = new URL(address);
    if (url.pathname === location.pathname) url.search = location.search; // a calculator's inputs
    if (day) url.searchParams.set("on", day);
    else url.searchParams.delete("on");
    return url.href;
  }

  function carry(link) {
    const written = link?.getAttribute("href") ?? "#"; // in a chart, link.href is no string
    const address = written.startsWith("#") ? "" : (typeof link.href === "string" ? link.href : new URL(written, location.href).href);
    if (!address.startsWith(root)) return;
    if (!ownDay.has(link)) ownDay.set(link, new URL(address).searchParams.has("on"));
    if (!ownDay.get(link) && withDay(address) !== address) link.setAttribute("href", withDay(address));
  }

  // The day before this page last changed, and the day on which it next does.
  function neighbours() {
    const begun = starts.filter((start) => start <= (picked() ?? LATEST));
    const eve = begun.length > 1 && new Date(Date.parse(begun.at(-1)) - 864e5);
    return { earlier: eve && eve.toISOString().slice(0, 10), later: starts[begun.length] };
  }

  function shownDay() {
    const since = versions.at(-1) === UNDATED ? "" : `, of ${versions.at(-1)}`;
    return picked() ? `Showing the rules of ${picked()}` : `No day is picked: latest version${since}`;
  }

  function say(complaint) {
    const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const output = form.querySelector("output");
    output.replaceChildren(`${shownDay()}. `);
    if (complaint) output.prepend(made("strong", { textContent: complaint }), " ");
    if (picked()) output.append(made("a", { href: location.href, textContent: "Link to this day" }));
    // The picker stays in view when the notices below it have scrolled away.
    const labels = all(".fwb-notice:not([hidden]) mark").map((mark) => [mark.textContent, mark.cloneNode(true)]);
    for (const label of new Map(labels).values()) output.append(" ", label);
    form.on.setAttribute("aria-invalid", Boolean(complaint));
  }

  function show() {
    all("a[href]").forEach(carry);
    if (!form) return;
    const day = picked() ?? LATEST;
    for (const part of all("[data-from]")) {
      part.toggleAttribute("hidden", day < part.dataset.from || day > part.dataset.to);
    }
    const steps = { ...neighbours(), latest: picked() };
    // A disabled button would drop the keyboard's focus.
    for (const [way, step] of Object.entries(steps)) form[way].setAttribute("aria-disabled", !step);
    // Setting a field that is being typed in would move its cursor.
    if (form.on.value !== (picked() ?? "") || form.on.validity.badInput) form.on.value = picked() ?? "";
    say(asked() && !picked() && `“${asked().slice(0, 30)}” is not a day written as YYYY-MM-DD.`);
    form.dataset.day = picked() ?? "";
    document.dispatchEvent(new Event("fwb-day"));
  }

  function pick(day) {
    // What the reader is looking at stays in place, though the parts above it change their height.
    const edge = form.querySelector("output").getBoundingClientRect().bottom;
    const anchor = all(".fwb-picker ~ h2").findLast((heading) => heading.getBoundingClientRect().top < edge + 60);
    const top = anchor?.getBoundingClientRect().top;
    history.replaceState(history.state, "", withDay(location.href, day));
    show();
    if (anchor) scrollBy(0, anchor.getBoundingClientRect().top - top);
  }

  function typed() {
    const { value, validity } = form.on;
    // A year that is half typed reads as 0020.
    if (validity.badInput || (value && (!isDay(value) || value < "1000"))) say("The typed date is incomplete or does not exist.");
    else if ((value || null) !== picked()) pick(value || null);
    else if (form.on.getAttribute("aria-invalid") === "true" && value) show();
  }

  // Each version of a rule has folds of its own. Those of one name open and close together.
  function foldTogether({ target: fold }) {
    const name = (each) => each.querySelector("summary")?.textContent;
    const text = fold.closest(".fwb-text");
    if (!text || fold.closest("[hidden]")) return;
    for (const way of ["previousElementSibling", "nextElementSibling"]) {
      for (let other = text; other && other.tagName !== "H2"; other = other[way]) {
        for (const twin of other.querySelectorAll("details")) {
          if (twin.closest("[hidden]") && name(twin) === name(fold)) twin.open = fold.open;
        }
      }
    }
  }

  // Each printed page names the day: in its margin, or by the title where a browser has no margins.
  function nameThePrintout() {
    const title = document.title;
    const labels = [...form.querySelectorAll("mark")].map((mark) => mark.textContent);
    const line = [shownDay(), ...labels].join(" · ");
    document.documentElement.style.setProperty("--fwb-running", JSON.stringify(line));
    document.title = `${title} (${picked() ?? "latest version"})`;
    document.addEventListener("fwb-afterprint", () => (document.title = title), { once: true });
  }

  if (form) {
    form.hidden = false;
    form.addEventListener("submit", (event) => event.preventDefault());
    // A date field that holds no date reports no change.
    for (const use of ["change", "keyup"]) form.on.addEventListener(use, typed);
    form.latest.addEventListener("click", () => pick(null));
    for (const way of ["earlier", "later"]) {
      form[way].addEventListener("click", () => neighbours()[way] && pick(neighbours()[way]));
    }
    document.addEventListener("toggle", foldTogether, true);
    document.addEventListener("fwb-beforeprint", nameThePrintout);
  }
  // Search results appear later, so a link also gets the day at the moment it is used.
  for (const use of ["pointerdown", "focusin", "click"]) {
    document.addEventListener(use, (event) => carry(event.target.closest?.("a[href]")), true);
  }
  document.addEventListener("fwb-address", () => form.querySelector("output a")?.setAttribute("href", location.href));
  for (const move of ["popstate", "hashchange"]) addEventListener(move, show);
  show();
})();
