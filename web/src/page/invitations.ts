/** What to try next: on the first screen, and once the checks pass. */

import { catalogue } from "../built.ts";
import { button, byId, type Child, element } from "../dom.ts";
import type { Results } from "../views/results.ts";
import type { Link } from "../work/links.ts";
import type { Sheet } from "../work/sheets.ts";
import type { Store } from "../work/store.ts";
import { exerciseKey } from "./menus.ts";
import { tourLink } from "./tour.ts";

export const FIRST_EXAMPLE: Link = { kind: "example", value: "capture" };

export function invite(...content: Child[]): void {
  const hadFocus = byId("invitation").contains(document.activeElement);
  byId("invitation").replaceChildren(...content);
  if (hadFocus) byId("invitation").querySelector("button")?.focus();
}

export function inviteToHygiene(hygienic: HTMLInputElement, results: Results): void {
  const [story, action] = hygienic.checked
    ? ["With hygiene the macro’s dummy is its own, and 1 + 8 is 9.", "Turn hygiene off"]
    : ["This looks like 1 + 8. Why does it print 1?", "Turn hygiene on"];
  invite(
    element("p", {}, story),
    button(action, () => hygienic.click(), "primary"),
    button("See why", () => results.show("expansion-steps")),
    element("a", { href: tourLink(1), className: "button" }, "Take the tour"),
  );
}

export function congratulate({ key, folder }: Sheet, store: Store): void {
  if (folder) {
    const story = "✓ The visible checks pass. Your grade may count others too.";
    invite(
      element("p", {}, story),
      button("Download to hand in", () => byId("download").click(), "primary"),
    );
    return;
  }
  const keys = catalogue.exercises.map(({ name }) => exerciseKey(name));
  const later = keys.slice(keys.indexOf(key ?? "") + 1);
  const href = [...later, ...keys].find((each) => !store.get(each)?.solved);
  if (!href) invite(element("p", {}, `✓ All ${keys.length} exercises are solved.`));
  else
    invite(
      element("p", {}, "✓ Solved!"),
      element("a", { href, className: "button primary" }, "Next exercise"),
    );
}
