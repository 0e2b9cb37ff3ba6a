/** Asks Moe for a view of the program, and fills that view's panel. */

import { byId, element } from "../dom.ts";
import { coloured } from "../editor/colours.ts";
import type { Editor } from "../editor/editor.ts";
import type { Engine } from "../engine/engine.ts";
import { Failure } from "../engine/failures.ts";
import { type Part, type Program, VIEWS, type View } from "../protocol.ts";
import { Film } from "./film.ts";
import { drawLine } from "./line.ts";
import { rendered } from "./parts.ts";
import { sourceOf } from "./source.ts";
import { selectTab } from "./tabs.ts";

const IF_EMPTY: Record<View, string> = {
  output: "The program ran, and printed nothing. To see a value, put an expression on a line.",
  tree: "The program has no groups.",
  expansion: "Nothing is left once the macros are gone. Add a line that uses one.",
  "expansion-steps": "There are no steps to show: no macro is used.",
  "evaluation-steps": "There are no steps to show.",
  checks: "There are no checks.",
};

const remark = (text: string): HTMLElement => element("p", { className: "remark" }, text);

const exampleHeading = (example: string): HTMLElement =>
  element(
    "div",
    { className: "example" },
    "This example, with your definitions:",
    element("pre", {}, coloured(example)),
  );

export class Results {
  view: View = "output";
  onPart: (part: Part) => void = () => {};
  onBusy: () => void = () => {};
  #run: AbortController | undefined;
  /** The text that the panel on show was made from. */
  #text: string | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly editor: Editor,
    private readonly program: () => Program,
  ) {
    this.clear();
  }

  get isBusy(): boolean {
    return this.#run !== undefined;
  }

  stop(): void {
    this.#run?.abort();
  }

  clear(): void {
    this.#leave("output");
    for (const view of VIEWS) byId(view).replaceChildren();
    byId("output").append(remark("Press Run to see what the program prints."));
    this.#setRun(undefined);
    this.#text = undefined;
    this.noteEdit();
  }

  noteEdit(): void {
    byId("stale").hidden = this.#text === undefined || this.#text === this.editor.text;
    drawLine(null);
  }

  /** With an example, the view is of that. It may use what the program defines. */
  async show(view: View, example?: string): Promise<void> {
    this.#leave(view);
    const [run, panel, source] = [new AbortController(), byId(view), sourceOf(this.editor)];
    const heading = example ? [exampleHeading(example)] : [];
    let film: Film | undefined;
    const add = (part: Part) => {
      if (part.kind === "frame") {
        film ??= new Film(source);
        if (!film.element.isConnected)
          panel.insertBefore(film.element, panel.children[heading.length] ?? null);
        film.add(part);
        return;
      }
      // Warnings come first, from the expansion, but would push the results out of sight.
      const isWarning = part.kind === "message" && part.severity === "warning";
      const next = isWarning ? null : panel.querySelector(":scope > .warning");
      panel.insertBefore(rendered(part, source), next);
      this.onPart(part);
    };
    panel.replaceChildren(...heading);
    this.#text = this.editor.text;
    this.noteEdit();
    this.#setRun(run);
    try {
      await this.engine.ask("view", { ...this.program(), view, example }, run.signal, add);
      if ([...panel.children].slice(heading.length).every((each) => !each.textContent))
        panel.append(remark(IF_EMPTY[view]));
    } catch (failure) {
      if (run !== this.#run) return; // another has taken its place
      if (failure instanceof Failure) add(failure.report);
      else if (run.signal.aborted) panel.append(remark("Stopped."));
      else throw failure;
      const lastLine = panel.querySelector<HTMLElement>(".remark, .error:not(:has(~ .error))");
      if (view === "output" && lastLine) panel.scrollTop = lastLine.offsetTop - panel.offsetTop;
    } finally {
      if (run === this.#run) this.#setRun(undefined);
    }
  }

  #leave(next: View): void {
    this.stop();
    this.editor.light([]);
    this.view = next;
    selectTab(next);
  }

  #setRun(run: AbortController | undefined): void {
    this.#run = run;
    for (const view of VIEWS) byId(view).ariaBusy = String(this.isBusy && view === this.view);
    this.onBusy();
  }
}
