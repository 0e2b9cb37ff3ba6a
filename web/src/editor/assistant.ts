/** The editor's questions. They have a worker of their own, so a running program holds up none. */

import type { Engine } from "../engine/engine.ts";
import type { Columns, Completions, Fix, Hover, Message, Problem, Program } from "../protocol.ts";

const PATIENCE_MS = 10_000;

/** Each answer is null if Moe could not give one. The editor then does without. */
export class Assistant {
  #latestCheck = new AbortController();
  /** The fixes that have been asked for, all for one text. */
  #fixing = { text: "", interest: new AbortController(), asked: new Map<string, Promise<Fix[]>>() };

  constructor(
    private readonly engine: Engine,
    private readonly setting: () => Omit<Program, "text">,
    private readonly forbidden: () => string[],
  ) {}

  problems(text: string): Promise<Problem[] | null> {
    this.#turnTo(text);
    this.#latestCheck.abort();
    this.#latestCheck = new AbortController();
    const { signal } = this.#latestCheck;
    return this.engine.ask("problems", { ...this.setting(), text }, signal).catch(() => null);
  }

  /** Only the sure ones, and none that writes a name which the task forbids. */
  async fixes(text: string, message: Message): Promise<Fix[]> {
    const fixes = await this.#provedFixes(text, message);
    const isForbidden = (name: string) => this.forbidden().includes(name);
    return fixes.filter(
      ({ changes }) => !changes.some(({ insert }) => insert.split(/\W+/).some(isForbidden)),
    );
  }

  #provedFixes(text: string, { labels, topic }: Message): Promise<Fix[]> {
    const places = labels.flatMap(({ excerpt }) => excerpt?.at?.from ?? []);
    if (places.length === 0 || !topic) return Promise.resolve([]);
    this.#turnTo(text);
    const { interest, asked } = this.#fixing;
    const given = { ...this.setting(), text, places, topic };
    const key = `${places} ${topic} ${given.hygienic}`;
    const fixes =
      asked.get(key) ?? this.engine.ask("fixes", given, interest.signal).catch(() => []);
    asked.set(key, fixes);
    return fixes;
  }

  #turnTo(text: string): void {
    if (text === this.#fixing.text) return;
    this.#fixing.interest.abort();
    this.#fixing = { text, interest: new AbortController(), asked: new Map() };
  }

  async hover(text: string, cursor: number): Promise<Hover | null> {
    if (this.engine.readiness !== "ready") return null;
    const given = { ...this.setting(), text, cursor };
    return this.engine.ask("hover", given, AbortSignal.timeout(PATIENCE_MS)).catch(() => null);
  }

  completions(text: string, cursor: number, signal: AbortSignal): Promise<Completions | null> {
    const given = { ...this.setting(), text, cursor };
    return this.engine.ask("completions", given, signal).catch(() => null);
  }

  /** A line must not move long after it was typed, so this does not wait for Moe to load. */
  async columns(above: string, column: number): Promise<Columns | null> {
    if (this.engine.readiness !== "ready") return null;
    const given = { ...this.setting(), text: above, column };
    return this.engine.ask("columns", given, AbortSignal.timeout(PATIENCE_MS)).catch(() => null);
  }
}
