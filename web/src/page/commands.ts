/** Tasks and the tutorial are written for a terminal too. This puts their commands in the page's terms. */

import { catalogue } from "../built.ts";
import { button, type Child, element } from "../dom.ts";
import type { View } from "../protocol.ts";
import { TITLES } from "../views/tabs.ts";
import { exerciseKey } from "./menus.ts";

/** Each is a command of the REPL, after `:`, or of the shell, after `moe`. */
const VIEW_OF: Record<string, View> = {
  run: "output",
  read: "tree",
  expand: "expansion",
  steps: "expansion-steps",
  step: "evaluation-steps",
};
const IN_PLACE_OF: Record<string, string> = {
  lint: "the editor",
  edit: "the editor",
  check: "the Check button",
  grade: "the Check button",
  hint: "the Hint button",
  starter: "the Start over button",
};

/** The event that a button sends up the page, to have some code shown in a view. */
export type Trial = CustomEvent<{ view: View; code: string }>;

export function translateCommands(text: ParentNode): void {
  for (const code of text.querySelectorAll(":not(pre) > code")) {
    const [first, ...rest] = translated(code.textContent ?? "") ?? [];
    const startsSentence = /(^|[.?!])\s*$/.test(code.previousSibling?.textContent ?? "");
    const isWord = typeof first === "string" && startsSentence;
    if (first) code.replaceWith(isWord ? capitalised(first) : first, ...rest);
  }
  for (const block of text.querySelectorAll("pre:has(> :is(code:not([class]), .language-sh))")) {
    const lines = (block.textContent ?? "").trim().split("\n").map(translated);
    if (lines.some((line) => !line)) continue;
    const paragraphs = lines.map((line) =>
      element("p", {}, "In this page, use ", ...(line ?? []), "."),
    );
    dropLeadIn(block);
    block.replaceWith(...paragraphs);
  }
}

const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());

/** A sentence such as "Now run this:" would point at nothing. */
function dropLeadIn({ previousElementSibling: paragraph }: Element): void {
  const end = paragraph?.lastChild;
  if (end instanceof Text) end.data = end.data.replace(/(?<=\.\s)[^.]*\brun\sthis\b[^.]*:$/, "");
}

function translated(command: string): Child[] | undefined {
  if (command === "starter.moe") return ["the editor"];
  const [, colon, name = "", rest = ""] =
    /^(?:\$ )?(?:(:)|moe )([a-z]+)(?: +(.*))?$/s.exec(command) ?? [];
  if (name === "learn") {
    const title = catalogue.exercises.find(({ name }) => name === rest)?.lesson.title;
    return [title ? element("a", { href: exerciseKey(rest) }, title) : "the Exercises menu"];
  }
  if (/--hygienic\b/.test(rest)) return ["the Hygienic switch"];
  const view = /--steps\b/.test(rest) ? "expansion-steps" : VIEW_OF[name];
  if (!view) return IN_PLACE_OF[name] ? [IN_PLACE_OF[name]] : undefined;
  const code = colon ? rest.replace(/^CODE$/, "") : /-e "(.*)"/s.exec(rest)?.[1];
  const tab = `the ${TITLES[view]} tab`;
  return code ? [trialButton(view, code), ` in ${tab}`] : [tab];
}

function trialButton(view: View, code: string): HTMLElement {
  const send = () =>
    made.dispatchEvent(new CustomEvent("trial", { bubbles: true, detail: { view, code } }));
  const made = button(code, send, "trial");
  return made;
}
