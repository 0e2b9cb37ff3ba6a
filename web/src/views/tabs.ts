/** The row of tabs. Arrows move along it, and Enter chooses, since a view may take a while. */

import { byId, element } from "../dom.ts";
import { VIEWS, type View } from "../protocol.ts";

export const TITLES: Record<View, string> = {
  output: "Output",
  tree: "Tree",
  expansion: "Expansion",
  "expansion-steps": "Expansion steps",
  "evaluation-steps": "Evaluation steps",
  checks: "Checks",
};

export const tabOf = (view: View): HTMLElement => byId(`tab-${view}`);

export function makeTabs(onChoose: (view: View) => void): void {
  for (const view of VIEWS) {
    const onclick = () => onChoose(view);
    const tab = element("button", { id: `tab-${view}`, role: "tab", onclick }, TITLES[view]);
    tab.setAttribute("aria-controls", view);
    byId("tabs").append(tab);
    byId(view).setAttribute("aria-labelledby", tab.id);
  }
  byId("tabs").onkeydown = ({ key, target }) => {
    const tabs = VIEWS.map(tabOf).filter((tab) => !tab.hidden);
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) tabs.at((tabs.indexOf(target as HTMLElement) + step) % tabs.length)?.focus();
  };
}

export function selectTab(chosen: View): void {
  for (const view of VIEWS) {
    tabOf(view).ariaSelected = String(view === chosen);
    tabOf(view).tabIndex = view === chosen ? 0 : -1;
    byId(view).hidden = view !== chosen;
  }
}
