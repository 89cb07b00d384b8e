// What the parse tree and the dependency graph share: their data, the drawn tree, and unsent work.
const SVG = "http://www.w3.org/2000/svg";

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function shape(tag, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

export const preorder = (node) => [node, ...(node.children ?? []).flatMap(preorder)];

export class Board extends HTMLElement {
  connectedCallback() {
    if (this.canvas) return;
    Object.assign(this, JSON.parse(this.dataset.board));
    this.canvas = this.querySelector(".canvas");
    this.sent = JSON.stringify(this.work);
    this.start(this.draft() ?? this.work);
    // A tree inside a closed <details> has no size until that is opened.
    new ResizeObserver(() => {
      this.drawLines();
      if (!this.wasSeen) this.canvas.scrollLeft = (this.canvas.scrollWidth - this.canvas.clientWidth) / 2;
      this.wasSeen = this.canvas.clientWidth > 0;
    }).observe(this.canvas);
  }

  // Unsent work survives a reload or a change of language, until a later attempt takes its place.
  draft() {
    try {
      const kept = this.draftKey && JSON.parse(sessionStorage.getItem(this.draftKey));
      return kept && kept.sent === this.sent ? kept.work : null;
    } catch {
      return null;
    }
  }

  save(work) {
    if (this.isFinal) return;
    this.querySelector("[name=work]").value = JSON.stringify(work);
    try {
      if (this.draftKey) sessionStorage.setItem(this.draftKey, JSON.stringify({ sent: this.sent, work }));
    } catch {
      // Storage is switched off, and the form still works.
    }
  }

  say(text) {
    this.querySelector(".status").textContent = text;
  }

  // A sign and a word go with the colour.
  marked(target, place) {
    const mark = this.marks[place];
    if (mark) {
      target.classList.add(mark);
      target.append(element("span", { className: "visually-hidden" }, ` (${this.dataset[mark]})`));
    }
    return target;
  }

  // `boxOf` gets each node, its name such as E#3, and a heading for it.
  drawTree(root, boxOf) {
    const nodes = preorder(root);
    this.branches = [];
    const item = (node, above) => {
      const number = nodes.indexOf(node) + 1;
      const heading = element("span", { className: "symbol" }, element("b", {}, node.symbol), element("small", {}, `#${number}`));
      const box = node.isEmpty ? element("div", { className: "node leaf" }, "ε") : boxOf(node, `${node.symbol}#${number}`, heading);
      if (above) this.branches.push([above, box]);
      const children = node.children?.length === 0 ? [{ isEmpty: true }] : node.children;
      return element("li", {}, box, children ? element("ul", {}, ...children.map((child) => item(child, box))) : "");
    };
    this.lines = shape("svg", { "aria-hidden": "true" });
    const { scrollLeft } = this.canvas;
    this.canvas.replaceChildren(element("div", { className: "tree" }, this.lines, element("ul", {}, item(root))));
    this.canvas.scrollLeft = scrollLeft;
    this.drawLines();
  }

  placeOf(target) {
    const origin = this.lines.getBoundingClientRect();
    const box = target.getBoundingClientRect();
    return { x: box.left + box.width / 2 - origin.left, top: box.top - origin.top, bottom: box.bottom - origin.top };
  }

  drawLines() {
    const anchor = (box) => this.placeOf(box.querySelector(".anchor") ?? box);
    const paths = this.branches.map(([above, below]) => {
      const [from, to] = [anchor(above), anchor(below)];
      return shape("path", { class: "branch", d: `M${from.x} ${from.bottom}L${to.x} ${to.top}` });
    });
    this.lines.replaceChildren(...paths);
  }
}
