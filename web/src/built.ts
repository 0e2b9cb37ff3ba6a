/** What scripts/build.ts writes into the page, so that it is there before Python has loaded. */

import type { Lesson, Runtime, View } from "./protocol.ts";

/** One section of the tutorial. */
export interface TourLesson {
  /** Its heading's anchor. */
  name: string;
  title: string;
  markdown: string;
  examples: Example[];
  exercises: string[];
}

export interface Example {
  text: string;
  view: View;
}

export interface Catalogue {
  examples: { name: string; summary: string; text: string }[];
  exercises: { name: string; lesson: Lesson }[];
  forms: string[];
  functions: string[];
}

export type Downloads = Record<keyof Runtime, { file: string; bytes: number }>;

declare const BUILT: { catalogue: Catalogue; tour: TourLesson[]; downloads: Downloads };

export const { catalogue, tour, downloads } = BUILT;
