/** The lists of examples, of exercises, and of the student's own work. */

import { catalogue } from "../built.ts";
import { button, byId, type Child, element, span } from "../dom.ts";
import { backup } from "../work/backups.ts";
import { hashOf } from "../work/links.ts";
import type { Store, Work } from "../work/store.ts";
import { chooseFile, download } from "./transfers.ts";

const dialog = byId<HTMLDialogElement>("menu");

export const exerciseKey = (value: string): string => hashOf({ kind: "exercise", value });
export const downloadAll = (store: Store): void => download("moe-work.json", backup(store));

export function makeMenus(store: Store): void {
  byId("examples").onclick = () => show("Examples", examples());
  byId("exercises").onclick = () => show("Exercises", exercises(store));
  byId("my-work").onclick = () => showWork(store);
  dialog.onclick = ({ target }) => {
    if (target === dialog || (target as Element).closest("a, .closes")) dialog.close();
  };
}

export function askForName(old: string, onName: (name: string) => void): void {
  const field = element("input", {
    value: old,
    required: true,
    maxLength: 80,
    pattern: ".*\\S.*",
    ariaLabel: "Name",
  });
  const save = element("button", { className: "primary" }, "Save");
  const form = element("form", { method: "dialog", className: "actions" }, field, save);
  form.onsubmit = () => onName(field.value.trim());
  show("Name this program", form);
  field.select();
}

export function showProgress(store: Store): void {
  const solved = catalogue.exercises.filter(({ name }) => store.get(exerciseKey(name))?.solved);
  byId("solved").textContent = `${solved.length}/${catalogue.exercises.length}`;
}

function show(title: string, ...content: Child[]): void {
  byId("menu-title").textContent = title;
  byId("menu-content").replaceChildren(...content);
  if (!dialog.open) dialog.showModal();
  byId("menu-content").querySelector<HTMLElement>("input, a, button")?.focus();
}

const entry = (href: string, name: string, about: string): HTMLElement =>
  element("li", {}, element("a", { href }, span("name", name), span("about", about)));

const list = (entries: HTMLElement[], className = "") => element("ul", { className }, ...entries);

const examples = (): HTMLElement =>
  list(
    catalogue.examples.map(({ name, summary }) =>
      entry(hashOf({ kind: "example", value: name }), name, summary),
    ),
  );

function exercises(store: Store): HTMLElement {
  const entries = catalogue.exercises.map(({ name, lesson }, index) => {
    const work = store.get(exerciseKey(name));
    const state = work?.solved ? "✓ solved" : work ? "started" : "";
    return entry(exerciseKey(name), `${index + 1}. ${lesson.title}`, state);
  });
  return list(entries, "compact");
}

function showWork(store: Store): void {
  function row([key, { title, text, changed }]: [string, Work]): HTMLElement {
    const when = new Date(changed).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const made = entry(key, title, `${when} · ${text.trim().slice(0, 60)}`);
    const remove = button("Delete", () => {
      if (!confirm(`Delete “${title}”? This cannot be undone.`)) return;
      store.remove(key);
      showWork(store);
    });
    made.append(Object.assign(remove, { ariaLabel: `Delete ${title}` }));
    return made;
  }

  const actions = element(
    "div",
    { className: "actions" },
    element("a", { href: "#code=", className: "button" }, "New program"),
    button("Open a file", () => chooseFile(store), "closes"),
    button("Download all", () => downloadAll(store)),
  );
  const advice = "All that you type is kept in this browser. Download it to keep it anywhere else.";
  show("My work", actions, element("p", {}, advice), list(store.all().map(row)));
}
