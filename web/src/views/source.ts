import type { Editor } from "../editor/editor.ts";
import type { Fix, Message } from "../protocol.ts";

/** What a view may do to the text that it was made from. */
export type Source = Pick<Editor, "light" | "reveal" | "goTo" | "fix"> & {
  fixesFor(message: Message): Promise<Fix[]>;
};

/** Once the text has changed, the view's places would light, or change, the wrong code. */
export function sourceOf(editor: Editor): Source {
  const { text } = editor;
  return {
    light: (places) => editor.light(editor.text === text ? places : []),
    reveal: (range) => editor.text === text && editor.reveal(range),
    goTo: (range) => editor.goTo(range),
    fix: (changes) => editor.text === text && editor.fix(changes),
    fixesFor: async (message) =>
      editor.text === text ? editor.assistant.fixes(text, message) : [],
  };
}
