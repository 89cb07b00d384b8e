// A dependency graph on a given parse tree. Every attribute is a button, so the keyboard does what the mouse does.
import { Board, element, shape } from "./board.js";

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const written = ([source, target]) => `${source} → ${target}`;

class DependencyGraph extends Board {
  start(work) {
    this.vertices = new Map();
    this.edges = [];
    this.drawTree(this.question.tree, (node, name, heading) => {
      const on = (isLeft) =>
        node.attributes.filter(([, side]) => (side === "inherited") === isLeft).map((each) => this.vertex(name, ...each));
      heading.classList.add("anchor");
      if (node.text && node.text !== node.symbol) heading.append(element("code", {}, node.text));
      return element("div", { className: "row" }, ...on(true), heading, ...on(false));
    });
    this.edges = (work.edges ?? []).filter((edge) => edge.every((name) => this.vertices.has(name)));
    this.order = (work.order ?? []).filter((name) => this.vertices.has(name));
    this.querySelector(".clear")?.addEventListener("click", () => this.update({ order: [] }));
    this.querySelector(".modes")?.addEventListener("change", () => this.update({ source: null }));
    this.canvas.addEventListener("keydown", (event) => this.press(event));
    this.update({ source: null });
  }

  vertex(node, attribute, side) {
    const name = `${node}.${attribute}`;
    const made = element(this.isFinal ? "span" : "button", { className: `vertex ${side}` }, element("i"), attribute);
    if (!this.isFinal) {
      made.type = "button";
      made.setAttribute("aria-label", name);
      made.addEventListener("click", () => this.choose(name));
    }
    this.vertices.set(name, made);
    return this.marked(made, name);
  }

  choose(name) {
    const { dataset } = this;
    if (this.querySelector("[name=mode][value=order]").checked) {
      const others = this.order.filter((each) => each !== name);
      const isNew = others.length === this.order.length;
      this.update({ order: isNew ? [...others, name] : others }, isNew ? `${others.length + 1}. ${name}` : `${dataset.removed} ${name}`);
    } else if (this.source === null) {
      this.update({ source: name }, `${dataset.from} ${name}`);
    } else if (this.source === name) {
      this.update({ source: null });
    } else {
      const edge = [this.source, name];
      const others = this.edges.filter((each) => written(each) !== written(edge));
      const isNew = others.length === this.edges.length;
      this.update({ source: null, edges: isNew ? [...others, edge] : others }, `${isNew ? dataset.added : dataset.removed} ${written(edge)}`);
    }
  }

  // An arrow key goes to the nearest attribute in its direction.
  press(event) {
    if (event.key === "Escape" && !this.isFinal) this.update({ source: null });
    if (!(event.key in DIRECTIONS) || !event.target.matches("button")) return;
    event.preventDefault();
    const [across, down] = DIRECTIONS[event.key];
    const here = this.placeOf(event.target);
    const ahead = [...this.vertices.values()].flatMap((vertex) => {
      const there = this.placeOf(vertex);
      const [x, y] = [there.x - here.x, there.top - here.top];
      return x * across + y * down > 5 ? [{ vertex, distance: Math.abs(x) + 20 * Math.abs(y) }] : [];
    });
    ahead.sort((one, other) => one.distance - other.distance)[0]?.vertex.focus();
  }

  update(changes, said = "") {
    Object.assign(this, changes);
    for (const [name, vertex] of this.vertices) {
      vertex.firstChild.textContent = this.order.indexOf(name) + 1 || "";
      if (!this.isFinal) vertex.setAttribute("aria-pressed", name === this.source);
    }
    this.list("edges", written);
    this.list("order", (name) => name);
    this.drawLines();
    if (!this.isFinal) this.say(said);
    this.save({ ask: "dependencies", edges: this.edges, order: this.order });
  }

  list(key, textOf) {
    const list = this.querySelector(`.${key}`);
    const items = this[key].map((each, at) => {
      const item = element("li", {}, element("code", {}, textOf(each)));
      if (this.isFinal) return key === "edges" ? this.marked(item, textOf(each)) : item;
      const remove = element("button", { type: "button", className: "link" }, "✕");
      remove.setAttribute("aria-label", `${this.dataset.remove} ${textOf(each)}`);
      remove.addEventListener("click", () => {
        this.update({ [key]: this[key].filter((other) => other !== each) }, `${this.dataset.removed} ${textOf(each)}`);
        const left = list.querySelectorAll("button");
        (left[Math.min(at, left.length - 1)] ?? this.canvas).focus();
      });
      item.append(remove);
      return item;
    });
    list.replaceChildren(...(items.length ? items : [element("li", { className: "none" }, this.isFinal ? "–" : this.dataset.none)]));
  }

  drawLines() {
    super.drawLines();
    this.lines.append(...this.edges.map((edge) => this.arrow(edge)));
  }

  // Between two levels it is straight. On one level it bows, above when it leads to the right and below otherwise.
  arrow(edge) {
    const [from, to] = edge.map((name) => this.placeOf(this.vertices.get(name)));
    const lean = Math.max(-10, Math.min(10, (to.x - from.x) / 8));
    const isLevel = Math.abs(from.top - to.top) < 10;
    const leavesAtTop = isLevel ? to.x > from.x : to.top < from.top;
    const [x1, y1] = [from.x + lean, leavesAtTop ? from.top : from.bottom];
    const [x2, y2] = [to.x - lean, leavesAtTop === isLevel ? to.top : to.bottom];
    const bow = isLevel ? (leavesAtTop ? -1 : 1) * Math.min(56, 24 + Math.abs(x2 - x1) / 8) : 0;
    const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2 + bow];
    const angle = (Math.atan2(y2 - y, x2 - x) * 180) / Math.PI;
    const arrow = shape("g", { class: `arrow ${this.marks[written(edge)] ?? ""}` });
    arrow.append(
      shape("path", { d: `M${x1} ${y1}Q${x} ${y} ${x2} ${y2}` }),
      shape("polygon", { points: "0,0 -10,-4 -10,4", transform: `translate(${x2} ${y2}) rotate(${angle})` }),
    );
    return arrow;
  }
}

customElements.define("dependency-graph", DependencyGraph);
