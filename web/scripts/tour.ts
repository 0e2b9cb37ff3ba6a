/** Makes the tour from the tutorial: a lesson for each `##` section. */

import MarkdownIt from "markdown-it";
import type { Example, TourLesson } from "../src/built.ts";
import type { View } from "../src/protocol.ts";

/** By the word after `moe`, where a block starts. */
const VIEW_OF: Record<string, View> = {
  expand: "expansion",
  steps: "expansion-steps",
  step: "evaluation-steps",
};

const LINK = /\]\(([\w./-]*)(#[\w-]+)?\)/g;

const markdown = new MarkdownIt();

export function tourOf(tutorial: string, exercises: string[]): TourLesson[] {
  const [lines, tokens] = [tutorial.split(/\r?\n/), markdown.parse(tutorial, {})];
  const headings = tokens.flatMap(({ type, tag, map }, index) =>
    type === "heading_open" && tag === "h2" && map
      ? { title: tokens[index + 1]?.content ?? "", start: map[0], end: map[1] }
      : [],
  );
  return headings.map(({ title, end }, index) => {
    const text = lines.slice(end, headings[index + 1]?.start).join("\n");
    const named = [...text.matchAll(/`moe\s+learn\s+([\w-]+)`/g)].map(([, name = ""]) => name);
    const unknown = named.find((name) => !exercises.includes(name));
    if (unknown) throw new Error(`the tutorial's "${title}" names no exercise: ${unknown}`);
    return {
      name: title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
      title,
      markdown: text.replace(LINK, (_, path, anchor = "") => `](${inManual(path)}${anchor})`),
      examples: examplesIn(text),
      exercises: [...new Set(named)],
    };
  });
}

/** The manual's address for what the tutorial links to. */
function inManual(path: string): string {
  if (path.startsWith("../")) return `source/${path.slice(3).replace(/\/$/, "")}.html`;
  return (path || "tutorial.md").replace(/\.md$/, ".html");
}

function examplesIn(text: string): Example[] {
  return markdown.parse(text, {}).flatMap(({ type, info, content }) => {
    const [language, ...words] = info.trim().split(/\s+/);
    const view = words.map((word) => VIEW_OF[word]).find(Boolean) ?? "output";
    return type === "fence" && language === "moe" ? { text: content, view } : [];
  });
}
