/** Fits a row of code to the width of its pane. Moe gives the layouts, and this chooses one. */

import type { Piece, Row } from "../protocol.ts";

/** All that two layouts of the same code differ in. */
const LAYOUT = /[\s;]/;

const textOf = (pieces: Piece[]): string => pieces.map(({ text }) => text).join("");

const longestLine = (text: string): number =>
  text.split("\n").reduce((most, line) => Math.max(most, line.length), 0);

export const widthOf = (pieces: Piece[]): number => longestLine(textOf(pieces));

/** The first layout that fits, or else the narrowest. */
export function fitted({ pieces, layouts }: Row, columns: number): Piece[] {
  let best = pieces;
  for (const layout of layouts) {
    if (widthOf(best) <= columns) break;
    const other = relaid(pieces, layout);
    if (other && widthOf(other) < widthOf(best)) best = other;
  }
  return best;
}

/** Each character of the layout stays in the piece that it was in. */
function relaid(pieces: Piece[], layout: string): Piece[] | undefined {
  const old = pieces.flatMap((piece) =>
    [...piece.text].filter((char) => !LAYOUT.test(char)).map((char) => ({ char, piece })),
  );
  const made: Piece[] = [];
  let [next, gap] = [0, ""];
  for (const char of layout) {
    if (LAYOUT.test(char)) {
      gap += char;
      continue;
    }
    const [before, here, last] = [old[next - 1]?.piece, old[next++], made.at(-1)];
    if (here?.char !== char) return undefined;
    if (last && before === here.piece) last.text += gap + char;
    else {
      const mark = before?.mark === here.piece.mark ? here.piece.mark : "";
      if (gap) made.push({ text: gap, mark, writer: 0, name: null });
      made.push({ ...here.piece, text: char });
    }
    gap = "";
  }
  const comment = old[next]?.piece; // a layout has none, so it goes below
  return comment ? [...made, { ...comment, text: `\n${comment.text.trim()}` }] : made;
}
