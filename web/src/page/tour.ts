/** A lesson of the tour: a section of the tutorial, beside the editor. */

import { catalogue, type Example, type TourLesson, tour } from "../built.ts";
import { button, byId, element, worded } from "../dom.ts";
import { hashOf } from "../work/links.ts";
import { exerciseKey } from "./menus.ts";
import { prose } from "./prose.ts";

export const tourLink = (number: number): string => hashOf({ kind: "tour", value: String(number) });

export function showLesson(
  lesson: TourLesson | undefined,
  onTry: (example: Example) => void,
): void {
  byId("lesson").hidden = !lesson;
  byId("lesson-text").replaceChildren();
  if (!lesson) return;
  const number = tour.indexOf(lesson) + 1;
  const text = prose(lesson.markdown, new URL("manual/", location.href));
  for (const code of text.querySelectorAll(".language-moe")) {
    const example = lesson.examples.find(({ text }) => text === code.textContent);
    if (example) code.parentElement?.before(button("Try it", () => onTry(example), "try"));
  }
  byId("lesson-title").replaceChildren(`${number}. `, ...worded(lesson.title));
  byId("lesson-text").append(text);
  byId("lesson-text").scrollTop = 0;
  byId("lesson-count").textContent = `${number} of ${tour.length}`;
  byId("lesson-exercises").replaceChildren(...lesson.exercises.map(exerciseLink));
  leadTo("back", number - 1);
  leadTo("next", number + 1);
  scrollTo(0, 0);
}

function leadTo(id: string, number: number): void {
  Object.assign(byId(id), { href: tourLink(number), hidden: !tour[number - 1] });
}

function exerciseLink(name: string): HTMLElement {
  const title = catalogue.exercises.find((each) => each.name === name)?.lesson.title;
  return element("a", { href: exerciseKey(name) }, `Exercise: ${title}`);
}
