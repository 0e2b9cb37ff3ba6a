/** What Moe is doing, and what it has found in the text. */

import { byId } from "../dom.ts";
import type { Drawer } from "../editor/problems.ts";
import type { Readiness } from "../engine/engine.ts";
import type { Problem } from "../protocol.ts";

export function showStatus(readiness: Readiness, downloaded: number, isBusy: boolean): void {
  const starting = downloaded < 1 ? "Loading Moe…" : "Starting Moe…";
  const words = { absent: "", starting, ready: isBusy ? "Running…" : "" }[readiness];
  if (byId("status").textContent !== words) byId("status").textContent = words;
  const progress = byId<HTMLProgressElement>("progress");
  progress.hidden = words === "";
  if (downloaded < 1) progress.value = downloaded;
  else progress.removeAttribute("value");
  byId("stop").ariaDisabled = String(!isBusy);
}

export function toggleProblems(): void {
  const list = byId("problem-list");
  list.hidden = !list.hidden;
  byId("problems").ariaExpanded = String(!list.hidden);
}

export function showProblems(found: Problem[] | null, drawer: Drawer): void {
  byId("problem-list").replaceChildren(...(found ?? []).map((problem) => drawer(problem)()));
  const counts = (["error", "warning", "note"] as const).flatMap((severity) => {
    const count = found?.filter(({ message }) => message.severity === severity).length;
    return count ? `${count} ${severity}${count === 1 ? "" : "s"}` : [];
  });
  const none = found ? "✓ No problems" : "Not checked";
  byId("problems").textContent = counts.length ? `⚠ ${counts.join(", ")}` : none;
}
