/** CodeMirror, as the rest of the page sees it. */

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { EditorSelection, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import type { Change, Place, Problem, Range } from "../protocol.ts";
import type { Assistant } from "./assistant.ts";
import { colours } from "./colours.ts";
import { completion } from "./completion.ts";
import { hover } from "./hover.ts";
import { indentation } from "./indentation.ts";
import { light, places } from "./places.ts";
import { type Drawer, problems, recheck } from "./problems.ts";

export class Editor {
  onEdit: () => void = () => {};
  onFix: () => void = () => {};
  onProblems: (found: Problem[] | null) => void = () => {};
  readonly #view: EditorView;
  readonly #extensions: Extension;

  constructor(
    parent: HTMLElement,
    readonly assistant: Assistant,
    drawer: Drawer,
  ) {
    this.#extensions = [
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      bracketMatching(),
      colours,
      places,
      hover(assistant),
      problems(assistant, drawer, (found) => this.onProblems(found)),
      completion(assistant),
      indentation(assistant),
      keymap.of([
        { key: "Mod-Enter", run: () => true }, // the page runs the program
        { key: "Ctrl-g", run: () => this.insertGuillemets() },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
      EditorView.contentAttributes.of({
        "aria-label": "Program",
        "aria-describedby": "keys",
        tabindex: "0",
      }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.onEdit()),
    ];
    this.#view = new EditorView({ parent, extensions: this.#extensions });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Another document: this is no edit, and Undo does not lead back. */
  open(doc: string): void {
    this.#view.setState(EditorState.create({ doc, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  /** An edit, which one Undo takes back. */
  replace(insert: string): void {
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  fix(changes: Change[]): void {
    this.#view.dispatch({ changes, annotations: isolateHistory.of("full") });
    this.#view.focus(); // so that Undo is at hand
    this.onFix();
  }

  /** Around the selection, or else around the cursor. */
  insertGuillemets(): true {
    const edit = this.#view.state.changeByRange(({ from, to }) => ({
      changes: [
        { from, insert: "«" },
        { from: to, insert: "»" },
      ],
      range: EditorSelection.range(from + 1, to + 1),
    }));
    this.#view.dispatch(edit);
    this.#view.focus();
    return true;
  }

  light(lit: Place[]): void {
    this.#view.dispatch({ effects: light.of(lit) });
  }

  /** Only the editor scrolls. On a phone, the page would leave the view that is being read. */
  reveal({ from }: Range): void {
    const { scrollDOM } = this.#view;
    const { top, bottom } = this.#view.lineBlockAt(from);
    if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight) {
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
    }
  }

  goTo({ from }: Range): void {
    const anchor = Math.min(from, this.#view.state.doc.length);
    this.#view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.#view.focus();
  }

  recheck(): void {
    this.#view.dispatch({ effects: recheck.of(null) });
  }
}
