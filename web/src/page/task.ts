/** An exercise's or an assignment's statement, with its hints. */

import { byId } from "../dom.ts";
import type { Desk } from "../work/desk.ts";
import { prose } from "./prose.ts";

export function showTask({ sheet: { lesson, folder }, work }: Desk): void {
  byId("task").hidden = byId("check").hidden = byId("tab-checks").hidden = !lesson;
  if (!lesson) return;
  const hints = lesson.hints.slice(0, work.hints);
  const forbidden = lesson.forbidden.map((name) => `\`${name}\``).join(", ");
  const paragraphs = [
    lesson.statement.replace(/^# .*/, ""), // the page shows the title already
    forbidden && `Forbidden in your answer: ${forbidden}.`,
    ...hints.map((hint, i) => `**Hint ${i + 1} of ${lesson.hints.length}.** ${hint}`),
  ];
  byId("statement").replaceChildren(prose(paragraphs.join("\n\n"), folder));
  byId("hint").hidden = lesson.hints.length === 0;
  byId("hint").ariaDisabled = String(hints.length === lesson.hints.length);
}

export function showNextHint(desk: Desk): void {
  desk.update({ hints: Math.min(desk.work.hints + 1, desk.sheet.lesson?.hints.length ?? 0) });
  showTask(desk);
  byId("statement").scrollTop = byId("statement").scrollHeight;
}
