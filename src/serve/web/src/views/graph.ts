// The reduction graph of a term. It starts from one node, and grows by the terms that are clicked.

import { call, type Graph, type GraphQuery, Line, type Peak, reason } from "../api";
import {
  button,
  byId,
  type Child,
  count,
  download,
  empty,
  failure,
  fill,
  form,
  h,
  notify,
  prose,
  scrollTo,
  setOptions,
} from "../dom";
import { notationField } from "../editor/field";
import type { Session } from "../session";
import { badge, math, picture } from "./notation";
import { markPeaks, nodeOf, PEAK_WORDS } from "./peaks";
import { ZoomPane } from "./zoom";

/** More levels than a graph that can be drawn has. */
const ALL_LEVELS = 1000;
const DOWNLOADS = { svg: "SVG", dot: "DOT", tex: "TikZ" };

export class GraphView {
  private readonly term: HTMLInputElement;
  private readonly relation = h("select", { "aria-label": "Relation", change: () => this.restart() });
  private readonly zoom = new ZoomPane("Reduction graph");
  private readonly facts = h("div", { class: "facts" });
  private readonly details = h("div", { class: "details", "aria-live": "polite" });
  private readonly line = new Line("graph", (message) => this.clear(failure(message)));
  private expanded = [0];
  private isCurrent = false;

  constructor(
    private readonly session: Session,
    private readonly append: (text: string) => void,
  ) {
    this.term = notationField(session, "Term", "a term to reduce");
    const draw = h("button", { class: "primary" }, "Draw");
    const summary = h(
      "div",
      { class: "summary", tabindex: "0", role: "group", "aria-label": "Facts" },
      this.details,
      this.facts,
    );
    fill(
      byId("graph"),
      form(() => this.restart(), this.term, this.relation, draw),
      this.zoom.element,
      summary,
    );
    session.on("opened", () => {
      this.term.value = session.work.term;
      this.expanded = [0];
    });
    // The term may use the proof's definitions, so any edit may change the graph.
    session.on("edited", () => (this.isCurrent = false));
    session.on("checked", () => this.refresh());
  }

  /** Draws anew if the view is on show and out of date. */
  refresh(): void {
    const { system, work, report, isChecked } = this.session;
    if (this.isCurrent || !isChecked || byId("graph").hidden) return;
    this.isCurrent = true;
    const sequence = report.figures.find((figure) => figure.kind === "sequence");
    setOptions(this.relation, system.relations, work.relation || sequence?.steps[1]?.lead.replace("*", ""));
    this.relation.hidden = system.relations.length === 0;
    if (!work.term && document.activeElement !== this.term) this.term.value = sequence?.steps[0]?.text ?? "";
    if (system.relations.length === 0) this.clear(empty("This system has no one-step relation to draw."));
    else if (!this.term.value)
      this.clear(empty("Give a term, then click the terms of the graph to see what they reduce to."));
    else void this.grow(this.expanded, 0);
  }

  private restart(): void {
    this.session.chooseGraph(this.term.value, this.relation.value);
    this.zoom.choose(undefined);
    void this.grow([0], 0);
  }

  private clear(instead: Child): void {
    this.line.hangUp();
    this.zoom.pane.ariaBusy = "false";
    fill(this.zoom.content, instead);
    fill(this.facts);
    fill(this.details);
    this.zoom.fit();
  }

  private query(expanded: number[], levels: number, format: string): GraphQuery {
    const term = this.session.work.term || this.term.value;
    return { ...this.session.texts, term, relation: this.relation.value, expanded, levels, format };
  }

  private async grow(expanded: number[], levels: number, clicked?: number): Promise<void> {
    this.expanded = expanded;
    this.zoom.pane.ariaBusy = "true";
    const graph = await this.line.ask(this.query(expanded, levels, "svg"));
    if (!graph) return;
    this.zoom.pane.ariaBusy = "false";
    this.expanded = [...new Set([0, ...graph.expanded])];
    const svg = picture(graph.picture);
    const hadFocus = this.facts.contains(document.activeElement);
    fill(this.zoom.content, svg);
    fill(this.details);
    this.zoom.fit();
    this.enliven(svg, graph);
    this.summarise(svg, graph);
    const node = nodeOf(svg, clicked ?? 0);
    if (node) scrollTo(this.zoom.pane, node);
    if (clicked !== undefined) node?.focus();
    else if (hadFocus) this.facts.querySelector("button")?.focus();
  }

  private enliven(svg: SVGSVGElement, graph: Graph): void {
    const pressable = (element: Element, label: string, action: () => void): void => {
      for (const [name, value] of Object.entries({ role: "button", tabindex: "0", "aria-label": label }))
        element.setAttribute(name, value);
      element.addEventListener("click", action);
      element.addEventListener("keydown", (event) => {
        if (!(event instanceof KeyboardEvent) || !["Enter", " "].includes(event.key)) return;
        event.preventDefault();
        action();
      });
    };
    for (const [number, { text, open }] of graph.nodes.entries()) {
      const node = nodeOf(svg, number);
      if (!node) continue;
      pressable(node, open ? `Expand ${text}` : [text, node.dataset.roles].filter(Boolean).join(", "), () => {
        if (open) void this.grow([...this.expanded, number], 0, number);
        else this.describe(graph, number);
      });
      // Each step comes right after its source, for Tab.
      for (const edge of [...svg.querySelectorAll<SVGGElement>(`[data-from="${number}"]`)].reverse()) {
        const derivation = edge.querySelector("title")?.textContent ?? "";
        const label = `Step to ${graph.nodes[Number(edge.dataset.to)]?.text ?? ""}`;
        pressable(edge, label, () => fill(this.details, h("pre", {}, derivation)));
        node.after(edge);
      }
    }
  }

  private describe({ nodes }: Graph, number: number): void {
    const path: string[] = [];
    for (let at = number; at > 0; at = nodes[at]?.parent ?? 0)
      path.unshift(`${this.relation.value} ${nodes[at]?.text ?? ""}`);
    const write = (): void => {
      this.append([nodes[0]?.text, ...path].join("\n"));
      notify("The path is now at the end of the proof.");
    };
    const term = math(nodes[number]?.text ?? "", this.session.system.keywords);
    fill(
      this.details,
      term,
      path.length > 0 && button(`Write its ${count(path.length, "step")} into the proof`, write),
    );
  }

  private summarise(svg: SVGSVGElement, graph: Graph): void {
    const { nodes, peaks, facts, limit } = graph;
    const open = nodes.filter((node) => node.open).length;
    const save = async (format: string): Promise<void> => {
      await call("graph", this.query(this.expanded, 0, format)).then(
        ({ picture }) => download(`graph.${format}`, picture),
        (error: unknown) => notify(reason(error)),
      );
    };
    const fact = ([name, holds]: Graph["facts"][number]): HTMLElement =>
      badge(
        holds,
        holds === null ? `${name}: undecided` : holds ? name : `${name.endsWith("property") ? "no" : "not"} ${name}`,
      );
    fill(
      this.facts,
      h(
        "div",
        { class: "row" },
        h(
          "span",
          { class: "grow" },
          count(nodes.length, "term"),
          open > 0 ? `, ${open} to expand: click a dashed one.` : ": the whole graph.",
        ),
        open > 0 && button("Expand a level", () => this.grow(this.expanded, 1)),
        open > 0 && button("Expand all", () => this.grow(this.expanded, ALL_LEVELS)),
        ...Object.entries(DOWNLOADS).map(([format, name]) =>
          button(name, () => save(format), { class: "link", "aria-label": `Download as ${name}` }),
        ),
      ),
      limit && h("p", { class: "faint" }, ...prose(limit)),
      h("div", { class: "row" }, ...facts.map(fact)),
      this.peakList(svg, graph),
    );
    markPeaks(svg, peaks, undefined);
  }

  private peakList(svg: SVGSVGElement, { nodes, peaks }: Graph): HTMLElement {
    const entry = (peak: Peak): HTMLElement => {
      const [sign, tone, words] = PEAK_WORDS[peak.kind];
      const source = peak.sides[0][0] ?? 0;
      const choose = (): void => {
        const isChosen = element.ariaPressed !== "true";
        for (const other of list.children) other.ariaPressed = String(isChosen && other === element);
        markPeaks(svg, peaks, isChosen ? peak : undefined);
        scrollTo(this.zoom.pane, svg.querySelector(".chosen") ?? svg);
      };
      const term = math(nodes[source]?.text ?? "", this.session.system.keywords);
      const label = h("span", {}, h("b", { class: "sign" }, sign), " The peak at ", term, ` ${words}`);
      const element = button(label, choose, { class: tone, "aria-pressed": "false" });
      return element;
    };
    const list = h("div", { class: "peaks" }, ...peaks.map(entry));
    return list;
  }
}
