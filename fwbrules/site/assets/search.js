// Stands in for the theme's search worker. That one cannot start in a page opened from a disk, and
// it ranks a page that repeats a section above the rule that states it.
(() => {
  const [SETUP, READY, QUERY, RESULT] = [0, 1, 2, 3]; // the theme's messages
  const FILLERS = new Set(["a", "an", "the", "of", "for", "in", "on", "to", "and", "is"]);
  const TOKEN =
    /(?<head>§+|\bart(?:icle|ikel)?\.?)\s*(?<number>\d+(?:\.\d+)*[a-z]?)|\((?<part>\d+[a-z]?)\)|\b(?:abs(?:atz)?|para(?:graph)?)\.?\s*(?<paragraph>\d+[a-z]?)|\d+(?:[.,]\d+)+|[\p{L}\p{N}]+/giu;
  const isSection = (token) => /^(§|art\.)/.test(token);

  // One spelling for "Börse" and "Boerse", and for a plural and its singular.
  const stem = (word) =>
    word.normalize("NFKD").replace(/\p{M}/gu, "").replace(/ß/g, "ss").replace(/([aou])e/g, "$1")
      .replace(/(?<=..)(ies|y)$/, "i").replace(/(?<=ss|x|ch)es$|(?<=..[^s])s$/, "");

  // "§ 7 Abs. 2" and "§7(2)" both give "§7" and "§7(2)".
  function tokens(text) {
    let section = "";
    return [...text.normalize().toLowerCase().matchAll(TOKEN)].map(({ 0: word, groups }) => {
      const part = groups.part ?? groups.paragraph;
      if (groups.head) return (section = (word[0] === "§" ? "§" : "art.") + groups.number);
      return part ? (section ? `${section}(${part})` : part) : stem(word);
    }).filter((token) => !FILLERS.has(token));
  }

  // The index holds HTML. A template's content is inert.
  function plain(html) {
    const template = document.createElement("template");
    template.innerHTML = html.replace(/<\/(p|li)>/g, " $&");
    return template.content.textContent.replace(/\s+/g, " ");
  }

  function indexed({ location, title, text, names = [], cites = [], cited = [] }) {
    [title, text] = [plain(title), plain(text)];
    const all = (texts) => [...new Set(texts.flatMap(tokens))];
    // A rule's page outranks an amendment or a guide that repeats its title.
    const weight = names.length ? 3 : 1;
    const fields = [[all([title, ...names]), 8], [all(cited), 6], [all(cites), 10], [all([text]), 1]];
    return { location, title, text, weight, fields, names: [title, ...names].map(tokens) };
  }

  // 1 for the same word, and less for its beginning: "§4" begins "§4.2" but not "§46".
  function likeness(term, token) {
    if (token === term) return 1;
    if (isSection(term)) return token.startsWith(`${term}.`) ? 0.5 : 0;
    if (/^\d/.test(term) && token === `§${term}`) return 0.5;
    return token.startsWith(term) ? 0.5 : term.length > 4 && token.includes(term) ? 0.2 : 0;
  }

  function score({ fields, names, weight }, terms) {
    const best = (term, words) => words.reduce((most, word) => Math.max(most, likeness(term, word)), 0);
    const found = terms.map((term) => fields.reduce((sum, [words, worth]) => sum + worth * best(term, words), 0));
    // A rule may cite a section whole, so a paragraph that is asked for need not be there.
    const lacking = terms.filter((term, n) => !found[n] && !term.endsWith(")"));
    const share = (name) => terms.filter((term) => best(term, name) >= 0.5).length / Math.max(name.length, terms.length);
    const points = weight * (found.reduce((a, b) => a + b, 0) + 20 * Math.max(...names.map(share)) ** 2);
    return { points, lacking: lacking.length };
  }

  // As HTML, with the words that were found marked.
  function marked(text, terms, length = Infinity) {
    const words = text.split(" ");
    const hits = words.map((word) => tokens(word).some((token) => terms.some((term) => likeness(term, token))));
    const first = words.length > length ? Math.max(hits.indexOf(true) - 8, 0) : 0;
    const shown = words.slice(first, first + length).map((word, n) => {
      const mark = Object.assign(document.createElement("mark"), { textContent: word });
      return hits[first + n] ? mark.outerHTML : mark.innerHTML;
    });
    return (first ? "… " : "") + shown.join(" ") + (first + length < words.length ? " …" : "");
  }

  // The hits by page, the best first. Each page's own entry must be among them.
  function search(entries, query) {
    const terms = [...new Set(tokens(query))];
    if (!terms.length) return [];
    const scored = entries.map((entry) => ({ entry, ...score(entry, terms) })).filter(({ points }) => points);
    const fewest = Math.min(...scored.map(({ lacking }) => lacking));
    const hits = scored.filter(({ lacking }) => lacking === fewest).sort((a, b) => b.points - a.points);
    const item = ({ entry: { location, title, text }, points, lacking }) => ({
      location,
      title: marked(title, terms),
      text: marked(text, terms, 36) + (lacking ? "<p><small>Not every word was found here.</small></p>" : ""),
      score: points,
      terms: {},
    });
    const pageOf = ({ entry }) => entry.location.split("#")[0];
    const shown = hits.slice(0, 80);
    return [...new Set(shown.map(pageOf))].map((page) => {
      const own = shown.filter((hit) => pageOf(hit) === page);
      const entry = entries.find(({ location }) => location === page) ?? { ...own[0].entry, location: page };
      return [...own, ...(own.some((hit) => hit.entry === entry) ? [] : [{ entry, points: 0 }])].map(item);
    });
  }

  class Search extends EventTarget {
    postMessage({ type, data }) {
      if (type === SETUP) this.docs = data.docs;
      if (type === QUERY && data) this.entries ??= this.docs.map(indexed);
      const reply = type === SETUP ? { type: READY } : { type: RESULT, data: { items: search(this.entries, data) } };
      setTimeout(() => this.dispatchEvent(new MessageEvent("message", { data: reply })));
    }
  }
  window.Worker = new Proxy(Worker, {
    construct: (Native, given) => (/workers\/search\./.test(given[0]) ? new Search() : new Native(...given)),
  });

  // The theme listens for keys alone, and would miss a query that is pasted or dictated.
  document.addEventListener("input", ({ target }) => {
    if (target.matches(".md-search__input")) target.dispatchEvent(new Event("keyup"));
  });
})();
