// Keeps the reader's place in sight below the header and the picker, and marks it in the contents.
(() => {
  const form = document.querySelector(".fwb-picker");
  const headings = [...document.querySelectorAll("article > :is(h2, h3, h4)[id]")];
  const target = () => headings.find(({ id }) => `#${encodeURIComponent(id)}` === location.hash);
  const topOf = (element) => element.getBoundingClientRect().top;

  // How much of the window the header and the picker take once the page is scrolled.
  function covered() {
    const bars = form ? [form, form.querySelector("output")] : [];
    const sticky = bars.find((each) => getComputedStyle(each).position === "sticky");
    return document.querySelector(".md-header").offsetHeight + (sticky?.offsetHeight ?? 0);
  }

  // The rule that the address names while it is in sight, or else the one being read.
  function current() {
    const named = target();
    if (named && topOf(named) > 0 && topOf(named) < innerHeight - 60) return named;
    const edge = covered();
    return headings.findLast((heading) => heading.offsetParent && topOf(heading) < edge + 80);
  }

  function markCurrent() {
    const hash = `#${current()?.id}`;
    for (const link of document.querySelectorAll(".md-nav--secondary a")) {
      link.setAttribute("aria-current", link.hash === hash ? "location" : "false");
    }
    document.dispatchEvent(new Event("fwb-address"));
  }

  // A table that scrolls sideways cannot have sticky headings, so they are moved with the page.
  function keepTableHeadings() {
    const edge = covered();
    for (const head of document.querySelectorAll("article table > thead")) {
      const { top, height } = head.parentNode.getBoundingClientRect();
      const shift = Math.min(edge - top, height - 2 * head.offsetHeight);
      head.style.translate = shift > 0 ? `0 ${Math.floor(shift)}px` : "";
    }
  }

  // A table that is cut off between two columns looks whole, so it says that there are more.
  function markWideTables() {
    const watcher = new ResizeObserver((entries) => {
      for (const { target: table } of entries) {
        const wrapper = table.closest(".md-typeset__scrollwrap");
        const isCut = [table, wrapper].some((each) => each && each.scrollWidth > each.clientWidth + 1);
        // A change of height within this callback would count as a loop.
        requestAnimationFrame(() => wrapper?.classList.toggle("fwb-cut", isCut));
      }
    });
    for (const table of document.querySelectorAll("article table:not([class])")) watcher.observe(table);
  }

  // Who follows a link to a rule never sees the top of the page, so its notices are said again.
  function repeatNotices() {
    document.querySelector(".fwb-again")?.remove();
    const notices = document.querySelector("aside:has(> .fwb-notice)");
    if (!notices || !target() || topOf(target()) - topOf(notices) < notices.offsetHeight + 100) return;
    const next = target().nextElementSibling;
    const place = next?.matches(".fwb-calculator") ? next : target();
    place.after(Object.assign(notices.cloneNode(true), { className: "fwb-again" }));
  }

  // Shows the heading that the address names, or the answer below it if both do not fit.
  function goToTarget() {
    if (!target()) return;
    target().scrollIntoView();
    const answer = document.querySelector(`[data-rule="${CSS.escape(target().id)}"][open] .fwb-answer`);
    if (!answer) return;
    const { top, bottom } = answer.getBoundingClientRect();
    if (bottom > innerHeight) scrollBy(0, Math.min(bottom - innerHeight + 12, top - covered() - 12));
  }

  addEventListener("scroll", keepTableHeadings, { passive: true });

  // On a phone the theme locks the page during a search, and then puts it back where it was.
  let isHitChosen = false;
  document.addEventListener("click", (event) => {
    if (event.target.closest?.(".md-search-result__link")) isHitChosen = true;
  }, true);
  new MutationObserver(() => {
    if (isHitChosen && !document.body.hasAttribute("data-md-scrolllock")) goToTarget();
    isHitChosen = false;
  }).observe(document.body, { attributeFilter: ["data-md-scrolllock"] });

  // By then the parts of other days are hidden and the calculators stand, which moves each rule.
  const measure = () => document.body.style.setProperty("--fwb-covered", `${covered()}px`);
  document.addEventListener("DOMContentLoaded", () => {
    measure();
    markWideTables();
    repeatNotices();
    goToTarget();
    if (form) markCurrent();
  });
  // The browser's own jump to the heading can come later still.
  addEventListener("load", () => {
    const [arrival] = performance.getEntriesByType("navigation");
    if (form && arrival?.type === "navigate") requestAnimationFrame(goToTarget);
  });

  if (!form) return;
  new ResizeObserver(measure).observe(form.querySelector("output"));
  addEventListener("scroll", markCurrent, { passive: true });
  addEventListener("hashchange", markCurrent);
  document.addEventListener("focusin", ({ target: focused }) => {
    if (!focused.matches(".fwb-picker ~ * :focus-visible")) return;
    requestAnimationFrame(() => scrollBy(0, Math.min(topOf(focused) - covered() - 12, 0)));
  });
})();
