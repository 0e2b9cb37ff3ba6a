/** Steps, one at a time, forward and back. They can be read while more arrive. */

import { button, element, span } from "../dom.ts";
import type { Frame } from "../protocol.ts";
import { frameElement } from "./frame.ts";
import type { Source } from "./source.ts";

export class Film {
  readonly element = element("div", { className: "film", tabIndex: -1 });
  readonly #frames: Frame[] = [];
  #current = 0;
  #steps = 0;
  /** How many characters of code fit across the pane. */
  #columns = 0;

  readonly #moves = [
    this.#move("Home", "First", "⇤", () => 0),
    this.#move("ArrowLeft", "Back", "←", () => Math.max(this.#current - 1, 0)),
    this.#move("ArrowRight", "Forward", "→", () => Math.min(this.#current + 1, this.#last)),
    this.#move("End", "Last", "⇥", () => this.#last),
  ];
  readonly #slider = element("input", { type: "range", min: "0", value: "0", ariaLabel: "Step" });
  readonly #position = element("output");
  readonly #ruler = element("div", { className: "ruler" }, element("div"));
  readonly #screen = element("div");

  constructor(private readonly source: Source) {
    const controls = this.#moves.map(({ control }) => control);
    const nav = element("nav", { ariaLabel: "Steps" }, ...controls, this.#slider, this.#position);
    this.element.append(nav, this.#ruler, this.#screen);
    this.#slider.oninput = () => this.#show(this.#slider.valueAsNumber);
    this.element.onkeydown = (event) => {
      const move = this.#moves.find(({ key }) => key === event.key);
      if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.#show(move.to());
    };
    new ResizeObserver(() => requestAnimationFrame(() => this.#refit())).observe(this.#ruler);
  }

  add(frame: Frame): void {
    this.#frames[frame.index] = frame;
    this.#steps = Math.max(this.#steps, frame.step);
    if (frame.index === this.#current) this.#show(this.#current);
    else this.#showPosition();
  }

  get #last(): number {
    return this.#frames.length - 1;
  }

  #move(key: string, name: string, arrow: string, to: () => number) {
    const control = button(arrow, () => this.#show(to()));
    control.append(span("word", ` ${name}`));
    return { key, to, control: Object.assign(control, { ariaLabel: name, title: name }) };
  }

  #show(index: number): void {
    const frame = this.#frames[index];
    if (!frame) return;
    const hadFocus = this.#screen.contains(document.activeElement);
    this.#current = index;
    this.#columns = this.#measure();
    this.#screen.replaceChildren(frameElement(frame, this.source, this.#columns));
    this.#showPosition();
    if (hadFocus) this.element.focus();
  }

  #showPosition(): void {
    const step = this.#frames[this.#current]?.step;
    const position = step ? `Step ${step} of ${this.#steps}` : "Start";
    this.#position.value = this.#slider.ariaValueText = position;
    Object.assign(this.#slider, { max: this.#last, value: this.#current });
    // A button that is truly disabled would drop the keyboard's focus.
    for (const { control, to } of this.#moves)
      control.ariaDisabled = String(to() === this.#current);
  }

  #measure(): number {
    const character = this.#ruler.firstElementChild?.getBoundingClientRect().width;
    return character ? Math.floor(this.#ruler.clientWidth / character) : 0;
  }

  #refit(): void {
    const columns = this.#measure();
    if (columns && columns !== this.#columns) this.#show(this.#current);
  }
}
