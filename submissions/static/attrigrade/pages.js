// Fetches a document's pages one at a time as they come into view, since the server draws only a few at once.
(() => {
  const TRIES = 4;
  let turn = Promise.resolve();

  async function load(image, address) {
    for (let tried = 1; tried <= TRIES; tried++) {
      image.src = address;
      try { return await image.decode().then(() => true); } catch { /* the server may be busy */ }
      await new Promise((resume) => setTimeout(resume, 400 * tried));
    }
    return false;
  }

  async function show(link) {
    const image = Object.assign(new Image(), { alt: link.textContent, className: "sheet-of-paper" });
    if (await load(image, link.href)) link.replaceWith(image);
    else link.classList.remove("coming");
  }

  const nearby = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      nearby.unobserve(target);
      turn = turn.then(() => show(target));
    }
  }, { rootMargin: "100%" });

  function watch() {
    for (const page of document.querySelectorAll("[data-page]")) {
      delete page.dataset.page;
      if (page.href) {
        page.classList.add("coming");
        nearby.observe(page);
      } else page.decode().catch(() => (turn = turn.then(() => load(page, page.src))));
    }
  }
  watch();
  document.addEventListener("htmx:afterSwap", watch);
})();
