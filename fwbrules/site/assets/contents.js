// Keeps the reader's place in sight below the picker, and marks it in the contents.
(() => {
  const form = document.querySelector(".fwb-picker");
  if (!form) return;
  const headings = [...document.querySelectorAll(".fwb-picker ~ :is(h2, h3)[id]")];
  const target = () => headings.find(({ id }) => `#${encodeURIComponent(id)}` === location.hash);
  const topOf = (element) => element.getBoundingClientRect().top;

  // How much of the window the header and the picker take once the page is scrolled.
  function covered() {
    const bar = [form, form.querySelector("output")].find((each) => getComputedStyle(each).position === "sticky");
    return document.querySelector(".md-header").offsetHeight + (bar?.offsetHeight ?? 0);
  }
  const measure = () => document.body.style.setProperty("--fwb-covered", `${covered()}px`);

  // The rule that the address names while it is in sight, or else the one being read.
  function mark() {
    const named = target() && topOf(target()) > 0 && topOf(target()) < innerHeight - 60;
    const current = named ? target() : headings.findLast((heading) => heading.offsetParent && topOf(heading) < covered() + 40);
    for (const link of document.querySelectorAll(".md-nav--secondary a")) {
      link.setAttribute("aria-current", link.hash === `#${current?.id}` && "location");
    }
  }

  // Who follows a link to a rule never sees the top of the page, so its notices are said again.
  function repeatNotices() {
    document.querySelector(".fwb-again")?.remove();
    const notices = document.querySelector("aside:has(> .fwb-notice)");
    if (!notices || !target() || topOf(target()) - topOf(notices) < notices.offsetHeight + 100) return;
    const next = target().nextElementSibling;
    (next?.matches(".fwb-calculator") ? next : target()).after(Object.assign(notices.cloneNode(true), { className: "fwb-again" }));
  }

  new ResizeObserver(measure).observe(form.querySelector("output"));
  addEventListener("scroll", mark, { passive: true });
  addEventListener("hashchange", mark);
  document.addEventListener("focusin", ({ target: focused }) => {
    if (!focused.matches(".fwb-picker ~ * :focus-visible")) return;
    requestAnimationFrame(() => scrollBy(0, Math.min(topOf(focused) - covered() - 12, 0)));
  });
  // By then the parts of other days are hidden and the calculators stand, which moves each rule.
  document.addEventListener("DOMContentLoaded", () => {
    measure();
    repeatNotices();
    target()?.scrollIntoView();
    mark();
  });
})();
