// Stands in for the theme's search worker. That one cannot start in a page opened from a disk, and
// it ranks a page that repeats a section above the rule that states it.
(() => {
  const [SETUP, READY, QUERY, RESULT] = [0, 1, 2, 3]; // the theme's messages
  const FILLERS = new Set(["a", "an", "the", "of", "for", "in", "on", "to", "and", "is"]);
  const [MOST_HITS, WORDS_IN_A_SNIPPET] = [80, 36];
  const TOKEN = new RegExp(
    [
      /(?<iso>\d{4}-\d\d-\d\d)/,
      /(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})/,
      /(?:§+|\bsec(?:tion)?s?\.?|(?<article>\bart(?:icle|ikel)?\.?))\s*(?<number>\d+(?:\.\d+)*[a-z]?)/,
      /\((?<bracketed>\d+[a-z]?)\)/,
      /\b(?:abs(?:atz)?|para(?:graph)?)\.?\s*(?<paragraph>\d+[a-z]?)/,
      /\d+(?:[.,]\d+)+|[\p{L}\p{N}]+/u,
    ].map((pattern) => pattern.source).join("|"),
    "gu",
  );
  const isSection = (token) => /^(§|art\.)/.test(token);

  // One spelling for "Börse" and "Boerse", and for a plural and its singular.
  function stem(word) {
    const unaccented = word.normalize("NFKD").replace(/\p{M}/gu, "").replace(/ß/g, "ss").replace(/([aou])e/g, "$1");
    return unaccented.replace(/(?<=..)(ies|y)$/, "i").replace(/(?<=ss|x|ch)es$|(?<=..[^s])s$/, "");
  }

  // "§ 7 Abs. 2", "Section 7(2)" and "§7(2)" all give "§7" and "§7(2)". A day is one token.
  function tokens(text) {
    const found = [];
    let section = "";
    for (const { 0: word, groups } of text.normalize().toLowerCase().matchAll(TOKEN)) {
      const paragraph = groups.bracketed ?? groups.paragraph;
      if (groups.iso) found.push(word);
      else if (groups.year) found.push(`${groups.year}-${groups.month.padStart(2, "0")}-${groups.day.padStart(2, "0")}`);
      else if (groups.number) {
        section = (groups.article ? "art." : "§") + groups.number;
        found.push(section);
      } else if (paragraph) found.push(section ? `${section}(${paragraph})` : paragraph);
      else if (!FILLERS.has(word)) found.push(stem(word));
    }
    return found;
  }

  // The index holds HTML. A template's content is inert.
  function plain(html) {
    const template = document.createElement("template");
    template.innerHTML = html.replace(/<\/(p|li)>/g, " $&");
    return template.content.textContent.replace(/\s+/g, " ");
  }

  // `names` are other names of a rule or a page. `cited` is the section of a rule's last text,
  // and `cites` has those of all its texts and cases. `days` are the starts of an amendment.
  function indexed({ location, title: titleHtml, text: textHtml, names = [], cites = [], cited = [], days = [], draft = false }) {
    const [title, text] = [plain(titleHtml), plain(textHtml)];
    const field = (texts, worth) => ({ words: [...new Set(texts.flatMap(tokens))], worth });
    const fields = [field([title, ...names], 8), field(cited, 6), field(cites, 10), field(days, 30), field([text], 1)];
    // A rule's page outranks an amendment or a guide that repeats its title.
    const weight = names.length ? 3 : 1;
    return { location, title, text, draft, weight, fields, names: [title, ...names].map(tokens) };
  }

  // Each section of a draft's page is a draft too.
  function indexOf(docs) {
    const drafts = new Set(docs.filter(({ draft }) => draft).map(({ location }) => location));
    return docs.map((doc) => indexed({ ...doc, draft: doc.draft || drafts.has(doc.location.split("#")[0]) }));
  }

  // 1 for the same word, and less for its beginning: "§4" begins "§4.2" but not "§46".
  function likeness(term, token) {
    if (token === term) return 1;
    if (isSection(term)) return token.startsWith(`${term}.`) ? 0.5 : 0;
    if (/^\d/.test(term) && token === `§${term}`) return 0.5;
    if (token.startsWith(term)) return 0.5;
    return term.length > 4 && token.includes(term) ? 0.2 : 0;
  }

  const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
  const best = (term, words) => words.reduce((most, word) => Math.max(most, likeness(term, word)), 0);

  // An entry's {points} for these terms, and how many of them it is {lacking}.
  function score({ fields, names, weight }, terms) {
    const found = terms.map((term) => sum(fields.map(({ words, worth }) => worth * best(term, words))));
    // A rule may cite a section whole, so a paragraph that is asked for need not be there.
    const lacking = terms.filter((term, index) => !found[index] && !term.endsWith(")"));
    // The more of one name the query is, the better.
    const share = (name) => terms.filter((term) => best(term, name) >= 0.5).length / Math.max(name.length, terms.length);
    return { points: weight * (sum(found) + 20 * Math.max(...names.map(share)) ** 2), lacking: lacking.length };
  }

  // As HTML, with the words that were found marked. A long text is cut around the first of them.
  function marked(text, terms, length = Infinity) {
    const words = text.split(" ");
    const hits = words.map((word) => tokens(word).some((token) => terms.some((term) => likeness(term, token))));
    const first = words.length > length ? Math.max(hits.indexOf(true) - 8, 0) : 0;
    const shown = words.slice(first, first + length).map((word, index) => {
      const mark = Object.assign(document.createElement("mark"), { textContent: word });
      return hits[first + index] ? mark.outerHTML : mark.innerHTML;
    });
    if (first > 0) shown.unshift("…");
    if (first + length < words.length) shown.push("…");
    return shown.join(" ");
  }

  // A hit as the theme shows it. A snippet may leave out the marks of its page, so it has its own.
  function item({ entry: { location, title, text, draft }, points, lacking }, terms) {
    let snippet = marked(text, terms, WORDS_IN_A_SNIPPET);
    if (draft) snippet = `<strong class="fwb-draft">With a draft:</strong> ${snippet}`;
    if (lacking) snippet += "<p><small>Not every word was found here.</small></p>";
    return { location, title: marked(title, terms), text: snippet, score: points, terms: {} };
  }

  // The hits by page, the best first. The theme needs each page's own entry among them.
  function search(entries, query) {
    const terms = [...new Set(tokens(query))];
    if (!terms.length) return [];
    const scored = entries.map((entry) => ({ entry, ...score(entry, terms) })).filter(({ points }) => points);
    const fewest = Math.min(...scored.map(({ lacking }) => lacking));
    const hits = scored.filter(({ lacking }) => lacking === fewest).sort((a, b) => b.points - a.points).slice(0, MOST_HITS);
    const pageOf = ({ entry }) => entry.location.split("#")[0];
    return [...new Set(hits.map(pageOf))].map((page) => {
      const own = hits.filter((hit) => pageOf(hit) === page);
      const entry = entries.find(({ location }) => location === page) ?? { ...own[0].entry, location: page };
      if (!own.some((hit) => hit.entry === entry)) own.push({ entry, points: 0 });
      return own.map((hit) => item(hit, terms));
    });
  }

  class Search extends EventTarget {
    postMessage({ type, data }) {
      if (type === SETUP) this.docs = data.docs;
      if (type === QUERY && data) this.entries ??= indexOf(this.docs);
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
