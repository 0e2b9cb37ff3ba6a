/** Tells of what the pointer rests on: a form's help, a name's binder, or a use's expansion. */

import type { Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import { element, worded } from "../dom.ts";
import type { Assistant } from "./assistant.ts";
import { coloured } from "./colours.ts";

export const hover = (assistant: Assistant): Extension =>
  hoverTooltip(
    async (view, position, side) => {
      const { doc } = view.state;
      const found = await assistant.hover(doc.toString(), Math.max(position - Number(side < 0), 0));
      if (!found || view.state.doc !== doc) return null;
      const paragraphs = found.paragraphs.flatMap(([prose, code]) => [
        element("p", {}, ...worded(prose)),
        ...(code ? [element("pre", {}, coloured(code))] : []),
      ]);
      const dom = element("div", { className: "help" }, ...paragraphs);
      return { pos: found.at.from, end: found.at.to, create: () => ({ dom }) };
    },
    { hideOnChange: true },
  );
