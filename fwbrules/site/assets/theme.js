// Two habits of the theme that do not suit these pages.

// It opens every fold for printing. A printout should hold those that the reader has opened.
for (const moment of ["beforeprint", "afterprint"]) {
  addEventListener(moment, (event) => {
    event.stopImmediatePropagation();
    document.dispatchEvent(new Event(`fwb-${moment}`));
  });
}

document.addEventListener("fwb-beforeprint", () => {
  document.documentElement.style.setProperty("--fwb-page", JSON.stringify(document.title)); // for print.css
});

// Its copy button takes a session whole. It should take what one types: no prompt and no output.
document.addEventListener("DOMContentLoaded", () => {
  const TYPED = /^\$ (?:.*\\\n)*.*|^>>> .*(?:\n\.\.\.(?: .*)?$)*/gm;
  for (const code of document.querySelectorAll("pre > code:has(.gp)")) {
    const entries = code.textContent.match(TYPED) ?? [];
    // Python's prompt needs an empty line to end an indented block.
    const bare = (entry) => entry.replace(/^(\$|>>>|\.\.\.) ?/gm, "") + (/:\n\.\.\. /.test(entry) ? "\n" : "");
    if (entries.length) code.dataset.copy = entries.map(bare).join("\n");
  }
});
