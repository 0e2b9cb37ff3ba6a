/** What the page and moe/playground/ say to each other. Offsets count UTF-16 units. */

export interface Range {
  from: number;
  to: number;
}

/** By path. Null stands for a file that the site does not have. */
export type Files = Record<string, string | null>;

export interface Program {
  text: string;
  /** What messages call it. */
  name: string;
  hygienic: boolean;
  files: Files;
}

export const VIEWS = [
  "output",
  "tree",
  "expansion",
  "expansion-steps",
  "evaluation-steps",
  "checks",
] as const;
export type View = (typeof VIEWS)[number];

/** For each thing that may be asked, what goes with the question and what comes back. */
export interface Questions {
  /** With an example, the view is of that, and the program only gives it definitions. */
  view: { given: Program & { view: View; example?: string }; answer: null };
  problems: { given: Program; answer: Problem[] };
  fixes: { given: Program & { places: number[]; topic: string }; answer: Fix[] };
  hover: { given: Program & { cursor: number }; answer: Hover | null };
  completions: { given: Program & { cursor: number }; answer: Completions };
  columns: { given: Program & { column: number }; answer: Columns };
  wanted: { given: { files: Files }; answer: string[] };
  lesson: { given: { files: Files }; answer: Lesson };
}

export type Severity = "error" | "warning" | "note";

export interface Problem {
  at: Range;
  message: Message;
  /** Code that shows the fault. */
  example: string | null;
}

export type Change = Range & { insert: string };

export interface Fix {
  title: string;
  changes: Change[];
}

export interface Hover {
  at: Range;
  paragraphs: [prose: string, code: string][];
}

export interface Completions {
  from: number;
  choices: { name: string; role: string; detail: string }[];
}

export type Columns = Record<"likeliest" | "outermost" | "left" | "right" | "bar", number>;

export interface Lesson {
  title: string;
  statement: string;
  starter: string;
  hints: string[];
  forbidden: string[];
  files: Files;
}

/** A view comes in parts, each as soon as it is known. */
export type Part =
  | { kind: "printed" | "value" | "code"; text: string }
  | { kind: "tree"; groups: Branch[] }
  | Frame
  | Message
  | Verdicts;

/** Its words have their code in backquotes. */
export interface Message {
  kind: "message";
  severity: Severity;
  text: string;
  labels: { text: string; excerpt: Excerpt | null }[];
  advice: string[];
  /** The name of its `Kind`, if it comes from Moe. */
  topic?: string;
  /** The address of the page that explains it, within the manual. */
  manual?: string | null;
}

export interface Excerpt {
  place: string;
  /** Null if it is in another text. */
  at: Range | null;
  parts: [before: string, marked: string, after: string];
}

export interface Verdicts {
  kind: "verdicts";
  score: string;
  notes: string[];
  checks: { name: string; passed: boolean; feedback: string }[];
}

export interface Branch {
  caption: string;
  at: Range | null;
  items: Branch[];
}

/** It takes the place of any earlier one with its index. */
export interface Frame {
  kind: "frame";
  index: number;
  /** 0 for the start of an expression. */
  step: number;
  title: string;
  rows: Row[];
  places: Place[];
  legend: Record<string, string>;
  writers: number[];
}

export interface Row {
  label: string;
  pieces: Piece[];
  /** The same code on ever shorter lines. */
  layouts: string[];
}

export interface Place {
  kind: string;
  at: Range;
}

export interface Piece {
  text: string;
  mark: string;
  /** The number of the step that wrote it, or 0. */
  writer: number;
  name: Name | null;
}

export interface Name {
  binder: number;
  binderAt: Range | null;
  isBinder: boolean;
  isCaptured: boolean;
  about: string;
}

/** What a worker starts from. The page downloads it once, for all the workers that it will make. */
export type Runtime = Record<"worker" | "wasm" | "stdlib" | "moe", Blob>;

export type Reply = { answer: unknown } | { error: Message };

export type FromWorker =
  | { kind: "ready" }
  | { kind: "part"; part: Part }
  | { kind: "reply"; reply: Reply; isSpent: boolean }
  | { kind: "died"; cause: "stack" | "memory" | "fault"; detail: string };
