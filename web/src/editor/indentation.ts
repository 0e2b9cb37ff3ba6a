/** Enter, Tab and `|` move a line as they do in the REPL.
 *
 * Moe chooses the column, and its answer takes a moment. So each key does something plain at once,
 * and the line moves when the answer comes, unless the student has moved it by then.
 * A student may also type the indentation. Those spaces then take the place of Enter's.
 */

import { indentLess, indentMore } from "@codemirror/commands";
import type { EditorState, Extension } from "@codemirror/state";
import { type Command, EditorView, keymap, ViewPlugin, type ViewUpdate } from "@codemirror/view";
import type { Columns } from "../protocol.ts";
import type { Assistant } from "./assistant.ts";

const indentOf = (text: string): number => text.search(/[^ ]|$/);
const cursorLine = ({ doc, selection }: EditorState) => doc.lineAt(selection.main.head);

interface Move {
  /** Where the line starts. */
  from: number;
  to: keyof Columns;
  /** What to do if Moe has no answer. */
  fallback?: Command;
}

class Mover {
  /** Who indented the cursor's line, until the student does anything else. */
  indenter: "editor" | "student" | undefined;
  #moves = new Set<Move>();
  #queue = Promise.resolve();
  #isMoving = false;

  constructor(
    private readonly view: EditorView,
    private readonly assistant: Assistant,
  ) {}

  /** Each move starts from where the one before it left the text. */
  request(to: keyof Columns, fallback?: Command): void {
    const move = { from: cursorLine(this.view.state).from, to, fallback };
    this.#moves.add(move);
    this.#queue = this.#queue.then(() => this.#make(move));
  }

  update({ changes, docChanged, startState, state, selectionSet }: ViewUpdate): void {
    if ((docChanged || selectionSet) && !this.#isMoving) this.indenter = undefined;
    if (!docChanged) return;
    for (const move of this.#moves) {
      const before = startState.doc.lineAt(move.from);
      move.from = changes.mapPos(move.from);
      const after = state.doc.lineAt(move.from);
      const isAsItWas = after.from === move.from && indentOf(after.text) === indentOf(before.text);
      if (!isAsItWas && !this.#isMoving) this.#moves.delete(move);
    }
  }

  credit(indenter: Mover["indenter"]): void {
    this.indenter = indenter;
  }

  forget(from: number): void {
    for (const move of this.#moves) if (move.from === from) this.#moves.delete(move);
  }

  destroy(): void {
    this.#moves.clear();
  }

  async #make(move: Move): Promise<void> {
    if (!this.#moves.has(move)) return;
    const { doc } = this.view.state;
    const column = indentOf(doc.lineAt(move.from).text);
    const columns = await this.assistant.columns(doc.sliceString(0, move.from), column);
    if (!this.#moves.delete(move)) return;
    this.#isMoving = true;
    if (columns) this.#indent(move.from, column, columns[move.to]);
    else move.fallback?.(this.view);
    this.#isMoving = false;
  }

  #indent(from: number, old: number, column: number): void {
    if (column === old) return;
    const { state } = this.view;
    const changes = state.changes({ from, to: from + old, insert: " ".repeat(column) });
    const { head, empty } = state.selection.main;
    const isInMargin = empty && from <= head && head <= from + old;
    const selection = isInMargin ? { anchor: from + column } : undefined;
    this.view.dispatch({ changes, selection, userEvent: "input.type" });
  }
}

export function indentation(assistant: Assistant): Extension {
  const mover = ViewPlugin.define((view) => new Mover(view, assistant));

  /** A second Enter leaves the block. A line that is pushed down whole stays in its column. */
  const enter: Command = (view) => {
    const { from, to } = view.state.selection.main;
    const line = view.state.doc.lineAt(from);
    const isAtStart = from - line.from <= indentOf(line.text);
    const rest = view.state.sliceDoc(to, view.state.doc.lineAt(to).to);
    const start = isAtStart ? line.from : from;
    const insert = `\n${" ".repeat(indentOf(line.text))}`;
    if (isAtStart) view.plugin(mover)?.forget(line.from);
    view.dispatch({
      changes: { from: start, to: to + indentOf(rest), insert },
      selection: { anchor: start + insert.length },
      scrollIntoView: true,
      userEvent: "input",
    });
    view.plugin(mover)?.credit("editor");
    if (!isAtStart) view.plugin(mover)?.request(rest.trim().startsWith("|") ? "bar" : "likeliest");
    else if (!rest.trim()) view.plugin(mover)?.request("outermost");
    return true;
  };

  const tab =
    (to: keyof Columns, plain: Command): Command =>
    (view) => {
      if (!view.state.selection.main.empty) return plain(view);
      view.plugin(mover)?.credit(undefined);
      view.plugin(mover)?.request(to, plain);
      return true;
    };

  const margin = EditorView.inputHandler.of((view, _from, to, text, insert) => {
    const [plugin, line] = [view.plugin(mover), cursorLine(view.state)];
    if (!plugin || view.state.sliceDoc(line.from, to).trim()) return false;
    const { indenter } = plugin;
    if (/^ +$/.test(text) && indenter) {
      const from = indenter === "editor" ? line.from : to;
      plugin.forget(line.from);
      view.dispatch({
        changes: { from, to, insert: text },
        selection: { anchor: from + text.length },
        userEvent: "input.type",
      });
      plugin.credit("student");
      return true;
    }
    if (text !== "|" || line.text.trim() || indenter === "student") return false;
    view.dispatch(insert());
    plugin.request("bar");
    return true;
  });

  const keys = keymap.of([
    { key: "Enter", run: enter },
    { key: "Tab", run: tab("right", indentMore), shift: tab("left", indentLess) },
  ]);
  return [mover, margin, keys];
}
