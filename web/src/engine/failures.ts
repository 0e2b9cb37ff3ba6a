/** Why a question got no answer, in words for a student. */

import type { FromWorker, Message } from "../protocol.ts";

export class Failure extends Error {
  constructor(readonly report: Message) {
    super(report.text);
  }
}

export function failure(problem: string, help: string): Failure {
  return new Failure({
    kind: "message",
    severity: "error",
    text: problem,
    labels: [],
    advice: [help],
  });
}

export const notLoaded = (detail: unknown): Failure =>
  failure(
    `Moe could not be loaded (${detail})`,
    "check your connection and press Run, or reload the page",
  );

export function death({ cause, detail }: FromWorker & { kind: "died" }): Failure {
  switch (cause) {
    case "stack":
      return failure(
        "stack limit: this is nested more deeply than the playground allows",
        "look for a macro or a function that never stops",
      );
    case "memory":
      return failure(
        "memory limit: this needs more than a page may have",
        "look for a loop that keeps all that it makes",
      );
    case "fault":
      return failure(`a bug in Moe stopped this: ${detail}`, "Moe has started again");
  }
}
