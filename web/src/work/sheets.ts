/** What a link opens. */

import { catalogue, type TourLesson, tour } from "../built.ts";
import { failure } from "../engine/failures.ts";
import type { Lesson } from "../protocol.ts";
import { fetchFile, folderAt } from "./assignments.ts";
import { hashOf, type Link } from "./links.ts";
import type { Store } from "./store.ts";

export interface Sheet {
  /** Where its edits are saved. An example or shared code has none, and so overwrites nothing. */
  key?: string;
  title: string;
  /** The name that it is downloaded under. */
  stem: string;
  /** Its text, until one has been saved. */
  starter: string;
  /** What messages call it, if not by its title. */
  file?: string;
  tour?: TourLesson;
  lesson?: Lesson;
  /** Where an assignment's lesson is fetched from. */
  folder?: URL;
}

/** The grader's name for any answer. */
const ANSWER = "answer.moe";

export const stemOf = (title: string): string =>
  title
    .replace(/\.moe\b/, "")
    .replace(/[^\p{L}\p{N}_-]+/gu, " ")
    .trim()
    .replaceAll(" ", "-") || "program";

export const BLANK: Sheet = { title: "New program", stem: "program", starter: "" };

export async function sheetFor({ kind, value }: Link, store: Store): Promise<Sheet> {
  const key = hashOf({ kind, value });
  switch (kind) {
    case "code":
      return value ? { ...BLANK, title: "Shared program", starter: value } : BLANK;
    case "example": {
      const example = catalogue.examples.find(({ name }) => name === value);
      if (!example) throw failure(`there is no example named \`${value}\``, "Examples lists them");
      return { title: `${value}.moe`, stem: value, starter: example.text };
    }
    case "exercise": {
      const index = catalogue.exercises.findIndex(({ name }) => name === value);
      const lesson = catalogue.exercises[index]?.lesson;
      if (!lesson) throw failure(`there is no exercise named \`${value}\``, "Exercises lists them");
      return {
        key,
        title: `${index + 1}. ${lesson.title}`,
        stem: value,
        starter: lesson.starter,
        file: ANSWER,
        lesson,
      };
    }
    case "assignment":
      return assignmentSheet(folderAt(value), store);
    case "tour":
      return tourSheet(value, store);
    case "program": {
      const work = store.get(key);
      if (work) return { ...BLANK, key, title: work.title, stem: stemOf(work.title) };
      throw failure("that program is not saved in this browser", "to send one, use Share");
    }
  }
}

/** Edits are saved under the lesson's name, since its number changes with the tutorial. */
function tourSheet(value: string, store: Store): Sheet {
  const lesson = tour.find(({ name }, index) => value === name || value === String(index + 1));
  const key = hashOf({ kind: "tour", value: lesson?.name ?? value });
  if (lesson) {
    const starter = lesson.examples[0]?.text ?? "";
    const title = `Tour: ${lesson.title.replaceAll("`", "")}`;
    return { key, title, stem: lesson.name, file: "example.moe", starter, tour: lesson };
  }
  const work = store.get(key); // from a lesson that is gone
  if (work) return { ...BLANK, key, title: work.title };
  throw failure(`the tour has no lesson \`${value}\``, `its lessons are 1 to ${tour.length}`);
}

async function assignmentSheet(folder: URL, store: Store): Promise<Sheet> {
  const key = hashOf({ kind: "assignment", value: folder.pathname });
  const stem = folder.pathname.split("/").at(-2) || "answer";
  const saved = store.get(key); // it opens even if the assignment has been taken down
  const starter = saved?.text ?? (await fetchFile(folder, "starter.moe")) ?? "";
  return { key, title: saved?.title ?? stem, stem, starter, file: ANSWER, folder };
}
