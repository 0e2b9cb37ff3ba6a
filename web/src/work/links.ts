/** What follows the `#` in the page's address. */

import { VIEWS, type View } from "../protocol.ts";

const KINDS = ["code", "example", "exercise", "assignment", "program", "tour"] as const;

export interface Link {
  kind: (typeof KINDS)[number];
  value: string;
  hygienic?: boolean;
  view?: View;
}

/** A link may be typed by hand, so `+`, `&&` and the `%` of `%x` all stand for themselves. */
export function parseLink(hash: string): Link | undefined {
  const fields = new Map<string, string>();
  for (const field of hash.replace(/^#/, "").split(/&(?=(?:code|hygienic|view)=(?!=))/)) {
    const [, name = "", value = ""] = /^(\w+)=(.*)$/s.exec(field) ?? [];
    fields.set(name, value.replace(/(?:%[0-9a-f]{2})+/gi, decoded));
  }
  const kind = KINDS.find((each) => fields.has(each));
  if (!kind) return undefined;
  const view = VIEWS.find((each) => each === fields.get("view"));
  return { kind, value: fields.get(kind) ?? "", hygienic: fields.get("hygienic") === "1", view };
}

function decoded(escapes: string): string {
  try {
    return decodeURIComponent(escapes);
  } catch {
    return escapes;
  }
}

export function hashOf({ kind, value, hygienic, view = "output" }: Link): string {
  // Markdown and chat programs end a link at some characters that `encodeURIComponent` leaves.
  const encoded = encodeURIComponent(value.replace(/\p{Surrogate}/gu, "\ufffd")).replace(
    /[!'()*]|\.$/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `#${kind}=${encoded}${hygienic ? "&hygienic=1" : ""}${view === "output" ? "" : `&view=${view}`}`;
}
