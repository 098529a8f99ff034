// The system's properties, each with a search for a counterexample under the rules as they now stand.

import { Line, type Property, type Refutation } from "../api";
import { button, byId, type Child, empty, failure, fill, form, h, prose } from "../dom";
import { notationField } from "../editor/field";
import type { Session } from "../session";
import { badge, bindings, math, picture } from "./notation";

const WORDS = { refuted: "refuted", unrefuted: "no counterexample found", untested: "untested" };

interface Card {
  element: HTMLElement;
  /** Tells whether the search came to its end. */
  search: () => Promise<boolean>;
  stop: () => void;
}

export function startCounterexamples(session: Session, openProof: (proof: string) => void): void {
  const outcome = ({ verdict, summary, counterexample, evidence, picture: svg }: Refutation): Child[] => [
    // Surviving a search proves nothing, so it gets no tick.
    verdict === "unrefuted"
      ? h("span", { class: "badge" }, WORDS[verdict])
      : badge(verdict === "refuted" ? false : null, WORDS[verdict]),
    counterexample.length > 0 && bindings(counterexample, session.system.keywords),
    h("p", {}, ...prose(summary)),
    svg && h("div", { class: "scroll", tabindex: "0" }, picture(svg)),
    evidence && button("Open the evidence as a proof", () => openProof(evidence)),
  ];

  const card = ({ name, statement }: Property): Card => {
    const result = h("div", { class: "outcome", "aria-live": "polite" });
    const line = new Line("refute", (message) => fill(result, failure(message)));
    const stop = (): void => {
      line.hangUp();
      fill(result);
    };
    const search = async (): Promise<boolean> => {
      fill(result, h("span", { class: "faint working" }, "Searching… "), button("Stop", stop));
      const refutation = await line.ask({ ...session.texts, property: name || statement });
      if (refutation) fill(result, ...outcome(refutation));
      return refutation !== undefined;
    };
    const title = name || "Your property";
    const heading = h(
      "div",
      { class: "title" },
      h("h2", {}, title),
      button("Search", search, { "aria-label": `Search ${title}` }),
    );
    const element = h(
      "li",
      { class: "card", "aria-label": title },
      heading,
      math(statement, session.system.keywords),
      result,
    );
    return { element, search, stop };
  };

  let cards: Card[] = [];
  const list = h("ul", { class: "cards" });
  const own = notationField(session, "A property of your own", "premises ===> conclusion");
  const searchOwn = (): void => {
    const added = card({ name: "", statement: own.value });
    cards.unshift(added);
    list.prepend(added.element);
    void added.search();
  };
  const searchAll = async (): Promise<void> => {
    for (const { search } of [...cards]) if (!(await search())) return;
  };
  const none = empty("This system states no property. Try one above, or add a `property` line to its rule file.");
  const all = button("Search all", searchAll, { class: "primary" });
  fill(
    byId("counterexamples"),
    form(searchOwn, own, h("button", {}, "Try"), all),
    h("div", { class: "sheet" }, list, none),
  );

  // A result holds only of the rules that it was found under.
  session.on("system", () => {
    for (const { stop } of cards) stop();
    cards = session.system.properties.map(card);
    fill(list, ...cards.map(({ element }) => element));
    none.hidden = !(all.hidden = cards.length === 0);
  });
}
