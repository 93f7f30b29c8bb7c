// A browser starts no worker for a page opened from a disk, so there the search runs in a frame.
if (location.protocol === "file:") {
  window.Worker = class extends EventTarget {
    constructor(address) {
      super();
      const frame = Object.assign(document.createElement("iframe"), { hidden: true });
      document.body.append(frame);
      const inside = frame.contentWindow;
      inside.postMessage = (data) => this.dispatchEvent(new MessageEvent("message", { data }));
      const script = inside.document.createElement("script");
      script.src = new URL(address, location.href);
      this.started = new Promise((resolve) => (script.onload = resolve));
      this.inside = inside;
      inside.document.head.append(script);
    }

    postMessage(data) {
      this.started.then(() => this.inside.dispatchEvent(new MessageEvent("message", { data })));
    }
  };
}

// German texts write "§ 46", and the books "§46".
document.addEventListener("input", ({ target }) => {
  if (target.name === "query" && /§\s/.test(target.value)) {
    target.value = target.value.replace(/§\s+/g, "§");
  }
});
