/** The Markdown of a task or a lesson. Any HTML in it stays text. */

import MarkdownIt from "markdown-it";
import { element } from "../dom.ts";
import { coloured } from "../editor/colours.ts";
import { translateCommands } from "./commands.ts";

const markdown = new MarkdownIt({ html: false });

/** Its links and pictures are relative to `folder`. */
export function prose(text: string, folder?: URL): HTMLElement {
  const template = element("template", { innerHTML: markdown.render(text) });
  const { content } = template; // nothing in a template loads
  const resolved = (path: string | null) =>
    folder && URL.canParse(path ?? "", folder) ? new URL(path ?? "", folder).href : (path ?? "");
  for (const image of content.querySelectorAll("img"))
    image.src = resolved(image.getAttribute("src"));
  for (const link of content.querySelectorAll("a")) {
    Object.assign(link, { href: resolved(link.getAttribute("href")), target: "_blank" });
  }
  translateCommands(content);
  for (const pre of content.querySelectorAll("pre")) pre.tabIndex = 0; // it may scroll
  for (const code of content.querySelectorAll("pre > :is(code:not([class]), .language-moe)")) {
    code.replaceChildren(coloured(code.textContent ?? ""));
  }
  return element("div", { className: "markdown" }, content);
}
