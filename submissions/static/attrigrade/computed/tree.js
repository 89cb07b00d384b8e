// An annotated parse tree, which grows as productions are chosen.
import { Board, element, preorder } from "./board.js";

const WIDEST = 26;
const written = (production) => `${production.head} → ${production.body.join(" ") || "ε"}`;
const levels = (node) => 1 + Math.max(0, ...(node.children ?? []).map(levels));

class ParseTree extends Board {
  start(work) {
    const { start } = this.question;
    this.root = work.tree?.symbol === start ? structuredClone(work.tree) : { symbol: start };
    this.draw();
  }

  choicesAt(node) {
    return this.question.productions.filter((each) => each.head === node.symbol);
  }

  productionAt(node) {
    const body = JSON.stringify(node.children?.map((child) => child.symbol));
    return this.choicesAt(node).find((each) => JSON.stringify(each.body) === body);
  }

  draw() {
    this.inherited = new Map();
    this.menus = new Map();
    for (const node of preorder(this.root)) {
      const production = this.productionAt(node);
      if (!production && !this.isFinal) delete node.children; // the grammar has changed since the last attempt
      node.children?.forEach((child, at) => this.inherited.set(child, production?.attributes[at + 1] ?? []));
    }
    const tokens = [...this.question.tokens];
    const leaves = [];
    this.drawTree(this.root, (node, name, heading) => {
      const isLeaf = this.choicesAt(node).length === 0;
      const box = element("div", { className: isLeaf ? "node leaf" : "node" }, heading);
      if (isLeaf) {
        const at = tokens.findIndex((token) => token.symbol === node.symbol);
        const text = at < 0 ? node.symbol : tokens.splice(at, 1)[0].text;
        if (text !== node.symbol) box.append(element("code", {}, text));
        leaves.push(text);
      } else {
        if (!node.children) leaves.push(node.symbol);
        if (!this.isFinal) box.append(this.menu(node, name));
      }
      box.append(...this.attributesAt(node).map(([arrow, attribute]) => this.field(node, name, arrow, attribute)));
      return this.marked(box, name);
    });
    this.querySelector(".leaves").textContent = leaves.join(" ") || "ε";
    this.keep();
  }

  attributesAt(node) {
    const down = this.inherited.get(node) ?? [];
    const up = (this.productionAt(node)?.attributes[0] ?? []).filter((name) => !down.includes(name));
    return [...down.map((name) => ["↓", name]), ...up.map((name) => ["↑", name])];
  }

  menu(node, name) {
    const choices = this.choicesAt(node);
    const options = choices.map((each) => new Option(written(each), written(each), false, each === this.productionAt(node)));
    const menu = element("select", { className: node.children ? "" : "open" }, new Option(this.dataset.choose, ""), ...options);
    menu.setAttribute("aria-label", `${this.dataset.production} ${name}`);
    menu.addEventListener("change", () => this.choose(node, choices[menu.selectedIndex - 1]));
    this.menus.set(node, menu);
    return menu;
  }

  choose(node, production) {
    // The arrow keys pass through other productions, which must not cost the subtree.
    const before = node.children;
    (node.earlier ??= new Map()).set(this.productionAt(node), before);
    node.children = production && (node.earlier.get(production) ?? production.body.map((symbol) => ({ symbol })));
    const { most } = this.question;
    const isTooLarge = preorder(this.root).length > most.nodes || levels(this.root) > most.levels;
    if (isTooLarge) node.children = before;
    this.say(isTooLarge ? this.dataset.tooLarge : "");
    this.draw();
    this.menus.get(node).focus();
  }

  field(node, name, arrow, attribute) {
    const values = (node.values = Object.assign(Object.create(null), node.values));
    const label = element("span", {}, `${arrow}${attribute} =`);
    if (this.isFinal) {
      const value = element("code", { className: "text" }, values[attribute] || "?");
      return this.marked(element("div", { className: "value" }, label, value), `${name}.${attribute}`);
    }
    const area = element("textarea", { value: values[attribute] ?? "", maxLength: 4000, spellcheck: false, autocapitalize: "off" });
    area.setAttribute("autocorrect", "off");
    area.setAttribute("aria-label", `${name}.${attribute}`);
    const fit = () => {
      const lengths = area.value.split("\n").map((line) => line.length + 1);
      area.cols = Math.min(WIDEST, Math.max(4, ...lengths));
      area.rows = lengths.reduce((rows, length) => rows + Math.ceil(length / WIDEST), 0);
    };
    fit();
    area.addEventListener("input", () => {
      node.values[attribute] = area.value;
      fit();
      this.drawLines();
      this.keep();
    });
    return element("label", { className: "value" }, label, area);
  }

  keep() {
    const plain = (node) => ({
      symbol: node.symbol,
      values: Object.fromEntries(this.attributesAt(node).map(([, name]) => [name, node.values?.[name] ?? ""])),
      children: node.children?.map(plain),
    });
    this.save({ ask: "tree", tree: plain(this.root) });
  }
}

customElements.define("parse-tree", ParseTree);
