// Shows the parts of a page that hold on the day in its address (?on=2020-02-03), and hands that
// day on to every link within the site. The address is the only place where the day is kept.
// Days are ISO strings, which compare as they sort.
(() => {
  const [UNDATED, LATEST] = ["0001-01-01", "9999-12-31"];
  const DAY = 24 * 60 * 60 * 1000;
  const root = new URL("..", document.currentScript.src).href;
  const form = document.querySelector(".fwb-picker");
  const all = (selector) => [...document.querySelectorAll(selector)];
  const made = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // The first days of the book's versions, and of those in which this page changes.
  const versions = form ? form.dataset.starts.split(" ") : [];
  const changes = new Set(all(".fwb-text, .fwb-picked, [data-from]:not(.fwb-notice, .fwb-text *)").map((part) => part.dataset.from));
  const starts = versions.filter((start, index) => index === 0 || changes.has(start));
  const namesItsDay = new WeakMap(); // by link: whether it did before this script touched it

  const asked = () => new URLSearchParams(location.search).get("on");
  const picked = () => (isDay(asked()) ? asked() : null);
  // In the book's own zone. Swedish writes a day as ISO does.
  const today = () => new Date().toLocaleDateString("sv", { timeZone: form?.dataset.zone || undefined });

  function isDay(text) {
    if (!/^\d{4}-\d{2}-\d{2}$/.test(text) || text < UNDATED) return false;
    return new Date(text).toJSON()?.startsWith(text) ?? false;
  }

  function withDay(address, day = picked()) {
    const url = new URL(address);
    if (url.pathname === location.pathname) url.search = location.search; // a calculator's inputs
    if (day) url.searchParams.set("on", day);
    else url.searchParams.delete("on");
    return url.href;
  }

  function carry(link) {
    const written = link?.getAttribute("href"); // in a chart, link.href is no string
    if (!written || written.startsWith("#")) return;
    const address = URL.canParse(written, location.href) ? new URL(written, location.href).href : "";
    if (!address.startsWith(root)) return;
    if (!namesItsDay.has(link)) namesItsDay.set(link, new URL(address).searchParams.has("on"));
    if (!namesItsDay.get(link) && withDay(address) !== address) link.setAttribute("href", withDay(address));
  }

  // Where each button leads: to a day, to null for the latest version, or to undefined for nowhere.
  function moves() {
    const begun = starts.filter((start) => start <= (picked() ?? LATEST));
    return {
      earlier: begun.length > 1 ? new Date(Date.parse(begun.at(-1)) - DAY).toJSON().slice(0, 10) : undefined,
      later: starts[begun.length],
      today: picked() === today() ? undefined : today(),
      latest: picked() ? null : undefined,
    };
  }

  function shownDay() {
    if (picked()) return `Showing the rules of ${picked()}`;
    if (versions.at(-1) === UNDATED) return "No day is picked: latest version";
    return `No day is picked: latest version, of ${versions.at(-1)}`;
  }

  // Puts a link's address in the address bar and on the clipboard, and says so in the link.
  globalThis.fwbShare = async (link) => {
    const label = (link.dataset.label ??= link.textContent);
    history.replaceState(history.state, "", link.href);
    show();
    try {
      await navigator.clipboard.writeText(location.href);
      link.textContent = "Link copied";
    } catch {
      link.textContent = "Copy it from the address bar"; // a page over plain HTTP has no clipboard
    }
    setTimeout(() => (link.textContent = label), 3000);
  };

  // The link to the picked day leads to the rule in view, which the contents mark.
  const dayLink = made("a", { textContent: "Link to this day" });
  function aimDayLink() {
    const url = new URL(location.href);
    url.hash = document.querySelector(".md-nav--secondary [aria-current=location]")?.hash ?? "";
    dayLink.href = url;
  }

  function say(complaint) {
    const output = form.querySelector("output");
    const parts = complaint ? [made("strong", { textContent: complaint }), " "] : [];
    parts.push(`${shownDay()}. `);
    if (picked()) parts.push(dayLink);
    // The picker stays in view when the notices below it have scrolled away.
    const marks = new Map(all(".fwb-notice:not([hidden]) mark").map((mark) => [mark.textContent, mark]));
    for (const mark of marks.values()) parts.push(" ", mark.cloneNode(true));
    const hadFocus = document.activeElement === dayLink;
    output.replaceChildren(...parts);
    if (hadFocus) dayLink.focus({ preventScroll: true });
    form.on.setAttribute("aria-invalid", Boolean(complaint));
  }

  function show() {
    all("a[href]").forEach(carry);
    if (!form) return;
    const day = picked() ?? LATEST;
    for (const part of all("[data-from]")) {
      part.toggleAttribute("hidden", day < part.dataset.from || day > part.dataset.to);
    }
    // A disabled button would drop the keyboard's focus.
    for (const [way, target] of Object.entries(moves())) form[way].setAttribute("aria-disabled", target === undefined);
    // Setting a field that is being typed in would move its cursor.
    if (form.on.value !== (picked() ?? "") || form.on.validity.badInput) form.on.value = picked() ?? "";
    aimDayLink();
    say(asked() && !picked() ? `“${asked().slice(0, 30)}” is not a day written as YYYY-MM-DD.` : "");
    Object.assign(form.dataset, { day: picked() ?? "", today: today() });
    document.dispatchEvent(new Event("fwb-day"));
  }

  function pick(day) {
    // What the reader is looking at stays in place, though the parts above it change their height.
    const edge = form.querySelector("output").getBoundingClientRect().bottom;
    const inView = all(".fwb-picker ~ h2").findLast((heading) => heading.getBoundingClientRect().top < edge + 60);
    const anchor = document.activeElement.closest(".fwb-calculator") ?? inView;
    const top = anchor?.getBoundingClientRect().top;
    history.replaceState(history.state, "", withDay(location.href, day));
    show();
    if (anchor) scrollBy(0, anchor.getBoundingClientRect().top - top);
  }

  function typed() {
    const { value, validity } = form.on;
    const isHalfTyped = value !== "" && (!isDay(value) || value < "1000"); // such a year reads as 0020
    if (validity.badInput || isHalfTyped) say("The typed date is incomplete or does not exist.");
    else if ((value || null) !== picked()) pick(value || null);
    else if (value && form.on.getAttribute("aria-invalid") === "true") show();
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

  // Each printed page names the day that it is about, the warnings, and the day of printing: in
  // its margins, or by the title where a browser has none.
  function nameThePrintout() {
    const about = form ? shownDay() : document.querySelector("[data-about]")?.dataset.about;
    if (!about) return;
    const warnings = new Set(all(".fwb-notice:not([hidden]) mark").map((mark) => mark.textContent));
    const { style } = document.documentElement;
    style.setProperty("--fwb-running", JSON.stringify([about, ...warnings].join(" · ")));
    style.setProperty("--fwb-printed", JSON.stringify(`Printed on ${today()}`));
    if (form) form.querySelector("output").dataset.printed = today();
    const { title } = document;
    document.title = `${title} (${form ? (picked() ?? `latest version on ${today()}`) : about})`;
    document.addEventListener("fwb-afterprint", () => (document.title = title), { once: true });
  }

  if (form) {
    form.hidden = false;
    form.addEventListener("submit", (event) => event.preventDefault());
    // A date field that holds no date reports no change.
    for (const use of ["change", "keyup"]) form.on.addEventListener(use, typed);
    for (const way of Object.keys(moves())) {
      form[way].addEventListener("click", () => {
        if (moves()[way] !== undefined) pick(moves()[way]);
      });
    }
    dayLink.addEventListener("click", (event) => {
      event.preventDefault();
      fwbShare(dayLink);
    });
    document.addEventListener("toggle", foldTogether, true);
    document.addEventListener("fwb-pick", ({ detail }) => pick(detail));
    document.addEventListener("fwb-address", aimDayLink);
  }
  document.addEventListener("fwb-beforeprint", nameThePrintout);
  // Search results appear later, so a link also gets the day at the moment it is used.
  for (const use of ["pointerdown", "focusin", "click"]) {
    document.addEventListener(use, (event) => carry(event.target.closest?.("a[href]")), true);
  }
  for (const move of ["popstate", "hashchange"]) addEventListener(move, show);
  show();
})();
