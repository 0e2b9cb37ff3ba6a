/** One step: its rows of code, who wrote each piece, and which binder each name has. */

import { element, span } from "../dom.ts";
import type { Frame, Name, Piece } from "../protocol.ts";
import { fitted, widthOf } from "./fitting.ts";
import { drawLine } from "./line.ts";
import type { Source } from "./source.ts";

const WRITER_COLOURS = 6; // as many as code.css has
const LEAST_COLUMNS = 40; // with fewer beside the labels, those go above the code
const LEAST_SCALE = 0.8;
const ADVICE = "Point at a name, or Tab to it, to see its binder.";

const colourOf = (writer: number): string => `written by${(writer - 1) % WRITER_COLOURS}`;

export function frameElement(frame: Frame, source: Source, columns: number): HTMLElement {
  const names = new Map<HTMLElement, Name>();
  const about = element("p", { className: "about", ariaLive: "polite" });

  function pieceElement({ text, writer, name }: Piece): HTMLElement {
    const made = span(writer ? colourOf(writer) : "", text);
    if (writer) made.title = `written by step ${writer}`;
    if (name) {
      names.set(made, name);
      made.tabIndex = 0;
      made.classList.toggle("lit-captured", name.isCaptured);
      made.onmouseenter = made.onfocus = () => follow(made);
      made.onmouseleave = made.onblur = () => follow(capture);
    }
    return made;
  }

  function code(pieces: Piece[]): HTMLElement {
    const pre = element("pre");
    let marked: HTMLElement | undefined;
    for (const piece of pieces) {
      if (piece.mark) marked ??= pre.appendChild(span(`lit-${piece.mark}`));
      else marked = undefined;
      (marked ?? pre).append(pieceElement(piece));
    }
    return pre;
  }

  /** The binder in the name's own row is best, then one in another row, then the program's. */
  function follow(from: HTMLElement | undefined): void {
    const name = from && names.get(from);
    const alike = [...names].filter(([, other]) => other.binder === name?.binder);
    const binders = alike.filter(([, other]) => other.isBinder).map(([made]) => made);
    const binder = binders.find((each) => each.closest("dd")?.contains(from ?? null)) ?? binders[0];
    for (const each of names.keys()) each.classList.toggle("lit-binder", each === binder);
    source.light([
      ...frame.places,
      ...(name?.binderAt ? [{ kind: "binder", at: name.binderAt }] : []),
    ]);
    about.textContent = name?.about ?? ADVICE;
    const to = () => binder ?? document.querySelector("#editor .lit-binder");
    drawLine(from && name && !name.isBinder ? { from, to, isCapture: name.isCaptured } : null);
  }

  const beside = columns - Math.max(...frame.rows.map(({ label }) => label.length)) - 2;
  const room = beside < LEAST_COLUMNS ? columns - 1 : beside;
  const rows = element("dl", { className: room === beside ? "beside" : "" });
  for (const row of frame.rows) {
    const pieces = fitted(row, room);
    const pre = code(pieces);
    pre.style.fontSize = `${Math.max(LEAST_SCALE, Math.min(1, room / widthOf(pieces)))}em`;
    rows.append(element("dt", {}, row.label), element("dd", {}, pre));
  }
  // A capture is what the student came to see, so its line is there unasked.
  const capture = [...names].findLast(([, name]) => name.isCaptured)?.[0];
  follow(capture);
  if (frame.places[0]) source.reveal(frame.places[0].at);
  const title = element("h2", {}, frame.title);
  return element("section", { className: "frame" }, title, rows, about, legend(frame));
}

function legend(frame: Frame): HTMLElement {
  const entries = [
    ...Object.entries(frame.legend).map(([kind, text]) => span(`lit-${kind}`, text)),
    ...frame.writers.map((n) => span(colourOf(n), `written by step ${n}`)),
  ];
  return element(
    "ul",
    { className: "legend" },
    ...entries.map((entry) => element("li", {}, entry)),
  );
}
