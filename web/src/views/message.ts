/** An error, a warning or a finding, with what can be done about it. */

import { button, type Child, element, span, worded } from "../dom.ts";
import { coloured } from "../editor/colours.ts";
import type { Excerpt, Message } from "../protocol.ts";
import type { Source } from "./source.ts";

export function messageElement(message: Message, source?: Source, ...offers: Child[]): HTMLElement {
  const { severity, text, labels, advice, manual } = message;
  const actions = element("div", { className: "actions" }, ...offers);
  if (manual)
    actions.append(element("a", { href: `manual/${manual}`, target: "manual" }, "Read about this"));
  const whole = element(
    "div",
    { className: `message ${severity}` },
    element("p", { className: "headline" }, span("severity", `${severity}: `), ...worded(text)),
    ...labels.flatMap(({ text, excerpt }) => [
      ...(excerpt ? [excerptElement(excerpt, source)] : []),
      ...paragraphs(text, excerpt ? "label" : ""),
    ]),
    ...advice.flatMap((each, index) => paragraphs(each, "advice", index ? "" : "help: ")),
    actions,
  );
  if (source) onceSeen(whole, () => offerFixes(message, source, actions));
  return whole;
}

/** Indented lines are code. */
function paragraphs(text: string, className: string, lead = ""): HTMLElement[] {
  const blocks = text.split(/((?:^ {2}.*\n?)+)/m).map((block) => block.trimEnd());
  return blocks.flatMap((block, index) => {
    if (index % 2) return element("pre", {}, coloured(block.replace(/^ {2}/gm, "")));
    const start = lead && index === 0 ? [element("b", {}, lead)] : [];
    return block || start.length ? element("p", { className }, ...start, ...worded(block)) : [];
  });
}

function excerptElement({ place, at, parts }: Excerpt, source?: Source): HTMLElement {
  const [before, marked, after] = parts;
  const code = element("pre", {}, before.trimStart(), element("mark", {}, marked || " "), after);
  const where = at && source ? button(place, () => source.goTo(at), "place") : span("place", place);
  return element("div", { className: "excerpt" }, code, where);
}

/** Proving a fix takes time, which is not worth spending on a message that nobody reads. */
function onceSeen(target: Element, action: () => void): void {
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    action();
  });
  observer.observe(target);
}

/** They come late, so they go last: a button must not arrive under a pointer that is about to click. */
async function offerFixes(message: Message, source: Source, actions: Element): Promise<void> {
  const buttons = (await source.fixesFor(message)).map(({ title, changes }) => {
    const made = button("", () => source.fix(changes), "fix");
    made.append("Fix: ", ...worded(title));
    return made;
  });
  actions.append(...buttons);
}
