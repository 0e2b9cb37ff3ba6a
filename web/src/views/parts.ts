/** Each part of a view as an element. */

import { element, span } from "../dom.ts";
import { coloured } from "../editor/colours.ts";
import type { Frame, Part, Verdicts } from "../protocol.ts";
import { messageElement } from "./message.ts";
import type { Source } from "./source.ts";
import { tree } from "./tree.ts";

export function rendered(part: Exclude<Part, Frame>, source: Source): HTMLElement {
  switch (part.kind) {
    case "printed":
    case "value":
      return element("pre", { className: part.kind }, part.text);
    case "code":
      return element("pre", { className: part.kind }, coloured(part.text));
    case "message":
      return messageElement(part, source);
    case "tree":
      return tree(part.groups, source);
    case "verdicts":
      return verdicts(part);
  }
}

/** The grader's feedback is text. Its words may wrap, but its carets must stay under their code. */
function details(lines: string[]): HTMLElement[] {
  const rows = lines.map((line) => {
    const [, fixed = "", words = ""] = /^( *\|[ ^]*| *\d+ \|.*| *-->.*|)(.*)$/s.exec(line) ?? [];
    const wrapping = span("words", words);
    wrapping.style.setProperty("--taken", `${fixed.length}ch`);
    return element("div", {}, fixed, wrapping);
  });
  return rows.length ? [element("div", { className: "details", tabIndex: 0 }, ...rows)] : [];
}

function verdicts({ score, notes, checks }: Verdicts): HTMLElement {
  const noted = notes.map((note) =>
    element("div", { className: "message warning" }, ...details(note.split("\n"))),
  );
  const rows = checks.map(({ name, passed, feedback }) =>
    element(
      "li",
      { className: passed ? "passed" : "failed" },
      span("verdict", passed ? "✓ pass" : "✗ FAIL"),
      ` ${name}`,
      ...details(feedback ? feedback.split("\n") : []),
    ),
  );
  const list = element("ul", {}, ...rows);
  return element("div", { className: "verdicts" }, element("h2", {}, score), ...noted, list);
}
