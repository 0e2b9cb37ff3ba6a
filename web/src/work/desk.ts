/** The sheet that is in the editor. Every edit of it is saved at once. */

import type { Editor } from "../editor/editor.ts";
import { BLANK, type Sheet, stemOf } from "./sheets.ts";
import { newProgramKey, type Store, type Work } from "./store.ts";

export class Desk {
  sheet: Sheet = BLANK;
  /** The text as it was last loaded or saved here. */
  #known = "";

  constructor(
    private readonly editor: Editor,
    private readonly store: Store,
  ) {}

  get work(): Work {
    const { key, title } = this.sheet;
    const saved = key ? this.store.get(key) : undefined;
    return saved ?? { title, text: this.#known, solved: false, hints: 0, changed: 0 };
  }

  open(sheet: Sheet): void {
    this.sheet = sheet;
    this.#known = sheet.starter;
    this.#known = this.work.text;
    this.editor.open(this.#known);
  }

  /** The first edit of an example, or of shared code, makes it a program of the student's own. */
  saveEdit(): void {
    const { text } = this.editor;
    if (text === this.#known) return;
    if (!this.sheet.key)
      this.#own(this.sheet === BLANK ? "My program" : `${this.sheet.title} (my copy)`);
    const unseen = this.work.text === this.#known ? undefined : this.work.text;
    this.#known = text;
    this.update({ text });
    if (unseen) this.store.keep(`${this.sheet.title} (from another tab)`, unseen);
  }

  rename(title: string): void {
    this.#own(title);
    this.sheet.stem = stemOf(title);
    this.update({});
  }

  #own(title: string): void {
    this.sheet = { ...this.sheet, key: this.sheet.key ?? newProgramKey(), title };
    history.replaceState(null, "", this.sheet.key);
  }

  /** Another example of the tour's lesson. Gives whether there was an edit to set aside. */
  turnTo(starter: string): boolean {
    const { key = "", title } = this.sheet;
    const saved = this.store.get(key);
    if (saved) this.store.keep(`${title} (earlier edit)`, saved.text);
    this.store.remove(key);
    this.open({ ...this.sheet, starter });
    return saved !== undefined;
  }

  update(changes: Partial<Work>): void {
    const { key, title } = this.sheet;
    if (key) this.store.put(key, { ...this.work, title, changed: Date.now(), ...changes });
  }

  /** Gives whether there was an answer to set aside. */
  startOver(starter: string): boolean {
    const { text } = this.editor;
    if (text === starter) return false;
    this.store.keep(`${this.sheet.title} (earlier answer)`, text);
    this.editor.replace(starter);
    return true;
  }

  /** Another tab, or a file of saved work, may have changed this sheet. */
  catchUp(): void {
    if (this.work.text === this.#known) return;
    this.#known = this.work.text;
    this.editor.replace(this.#known);
  }
}
