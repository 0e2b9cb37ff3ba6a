/** Underlines errors and lint's findings. */

import { type Diagnostic, linter, lintGutter, nextDiagnostic } from "@codemirror/lint";
import { type Extension, StateEffect } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import type { Problem } from "../protocol.ts";
import type { Assistant } from "./assistant.ts";

const PAUSE_MS = 250;

/** For when the same text may have other problems, as under the hygiene switch. */
export const recheck = StateEffect.define<null>();

/** Gives a function that draws the problem. It is called while the text is the one that was checked. */
export type Drawer = (problem: Problem) => () => HTMLElement;

export function problems(
  assistant: Assistant,
  drawer: Drawer,
  onFound: (found: Problem[] | null) => void,
): Extension {
  const diagnosticOf = (problem: Problem): Diagnostic => ({
    ...problem.at,
    severity: problem.message.severity === "note" ? "info" : problem.message.severity,
    message: problem.message.text,
    renderMessage: drawer(problem),
  });
  const underlines = linter(
    async (view) => {
      const { doc } = view.state;
      const found = await assistant.problems(doc.toString());
      if (view.state.doc === doc) onFound(found);
      return (found ?? []).map(diagnosticOf);
    },
    {
      delay: PAUSE_MS,
      needsRefresh: ({ transactions }) =>
        transactions.some(({ effects }) => effects.some((effect) => effect.is(recheck))),
    },
  );
  return [underlines, lintGutter(), keymap.of([{ key: "F8", run: nextDiagnostic }])];
}
