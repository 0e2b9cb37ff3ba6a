/** Strings become text nodes here, so a program's text never turns into markup. */

export type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const span = (className: string, ...children: Child[]): HTMLElement =>
  element("span", { className }, ...children);

export const button = (label: string, onclick: () => void, className = ""): HTMLButtonElement =>
  element("button", { type: "button", className, onclick }, label);

/** Words with code in backquotes. Those are kept out of sight, so that a copy still has them. */
export const worded = (text: string): Child[] =>
  text
    .split(/`([^`\n]+)`/)
    .map((part, index) =>
      index % 2 ? element("code", {}, span("tick", "`"), part, span("tick", "`")) : part,
    );

/** For what index.html is known to hold. */
export function byId<Found extends Element = HTMLElement>(id: string): Found {
  const found = document.querySelector<Found>(`#${id}`);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}
