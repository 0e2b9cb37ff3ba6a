/** Makes the page's parts, and joins them. */

import type { Example } from "./built.ts";
import { button, byId } from "./dom.ts";
import { Assistant } from "./editor/assistant.ts";
import { Editor } from "./editor/editor.ts";
import { downloader } from "./engine/download.ts";
import { Engine } from "./engine/engine.ts";
import type { Trial } from "./page/commands.ts";
import { makeDivider } from "./page/divider.ts";
import { congratulate, FIRST_EXAMPLE, invite, inviteToHygiene } from "./page/invitations.ts";
import { askForName, downloadAll, makeMenus, showProgress } from "./page/menus.ts";
import { dismissNotice, notify, notifyOf } from "./page/notices.ts";
import { showProblems, showStatus, toggleProblems } from "./page/status.ts";
import { showNextHint, showTask } from "./page/task.ts";
import { showLesson } from "./page/tour.ts";
import { download, share } from "./page/transfers.ts";
import type { Problem, View } from "./protocol.ts";
import { messageElement } from "./views/message.ts";
import { Results } from "./views/results.ts";
import { sourceOf } from "./views/source.ts";
import { makeTabs } from "./views/tabs.ts";
import { fetchLesson } from "./work/assignments.ts";
import { Desk } from "./work/desk.ts";
import { type Link, parseLink } from "./work/links.ts";
import { sheetFor } from "./work/sheets.ts";
import { Store } from "./work/store.ts";

const STOP_GRACE_MS = 500;
const ASSISTANT_GRACE_MS = 5_000;

let downloaded = 0;
let opening = new AbortController();

const hygienic = byId<HTMLInputElement>("hygienic");
const setting = () => ({
  name: desk.sheet.file ?? desk.sheet.title,
  hygienic: hygienic.checked,
  files: desk.sheet.lesson?.files ?? {},
});
const forbidden = () => desk.sheet.lesson?.forbidden ?? [];
const runtime = downloader((fraction) => {
  downloaded = fraction;
  updateStatus();
});
const runner = new Engine(runtime, STOP_GRACE_MS);
const assistant = new Assistant(new Engine(runtime, ASSISTANT_GRACE_MS), setting, forbidden);
const store = new Store();
const editor: Editor = new Editor(byId("editor"), assistant, drawerOf);
const desk: Desk = new Desk(editor, store);
makeTabs((view) => run(view));
const results = new Results(runner, editor, () => ({ ...setting(), text: editor.text }));

async function open(link: Link): Promise<void> {
  opening.abort();
  opening = new AbortController();
  const { signal } = opening;
  try {
    const sheet = await sheetFor(link, store);
    signal.throwIfAborted();
    desk.open(sheet);
    // The grader takes no notice of the switch, so a lesson has none.
    const isLesson = Boolean(sheet.lesson ?? sheet.folder);
    byId("hygiene").hidden = isLesson;
    hygienic.checked = !isLesson && link.hygienic === true;
    dismissNotice();
    results.clear();
    showProblems(null, drawerOf);
    showSheet();
    if (sheet.folder) {
      sheet.lesson = await fetchLesson(sheet.folder, runner, signal);
      sheet.title = sheet.lesson.title || sheet.title;
      showSheet();
      editor.recheck();
    }
    if (isLesson || !editor.text) return;
    const view = link.view ?? sheet.tour?.examples[0]?.view;
    await results.show(view && view !== "checks" ? view : "output");
    const isReading = sheet.tour || link === FIRST_EXAMPLE || scrollY > 0;
    if (!signal.aborted && !isReading && !byId("editor").matches(":focus-within")) revealResults();
  } catch (failure) {
    if (!signal.aborted) notifyOf(failure);
  }
}

function showSheet(): void {
  showTask(desk);
  showLesson(desk.sheet.tour, tryExample);
  byId("statement").scrollTop = 0;
  showHeadings();
}

function showHeadings(): void {
  const { title, key, stem, file } = desk.sheet;
  byId("title").textContent = title;
  byId("file").textContent = file ?? "";
  byId("rename").hidden = file !== undefined;
  document.title = `${title} · Moe`;
  if (!key && stem === FIRST_EXAMPLE.value) inviteToHygiene(hygienic, results);
  else invite();
}

function updateStatus(): void {
  showStatus(runner.readiness, downloaded, results.isBusy);
}

/** Checks belong to a lesson, so neither Run nor a shared link shows them. */
const viewOfProgram = (): View => (results.view === "checks" ? "output" : results.view);

/** On a phone they are below the editor. */
const revealResults = (): void => byId("results").scrollIntoView({ block: "nearest" });

function run(view = viewOfProgram(), example?: string): void {
  void results.show(view, example);
  revealResults();
}

function drawerOf({ message, example }: Problem): () => HTMLElement {
  const source = sourceOf(editor);
  const offers = () => (example ? [button("Run the example", () => run("output", example))] : []);
  return () => messageElement(message, source, ...offers());
}

function tryExample({ text, view }: Example): void {
  if (desk.turnTo(text)) notify("Your earlier edit is in My work.");
  run(view);
}

function rename(title: string): void {
  desk.rename(title);
  showHeadings();
  editor.recheck();
}

function startOver(): void {
  if (desk.startOver(desk.sheet.lesson?.starter ?? ""))
    notify("Your earlier answer is in My work.");
}

runner.onReadiness = results.onBusy = updateStatus;
editor.onProblems = (found) => showProblems(found, drawerOf);
editor.onFix = () => void results.show(results.view);
editor.onEdit = () => {
  desk.saveEdit();
  results.noteEdit();
  showHeadings();
};
results.onPart = (part) => {
  if (part.kind !== "verdicts" || !part.checks.every(({ passed }) => passed)) return;
  desk.update({ solved: true });
  congratulate(desk.sheet, store);
};
store.onChange = () => {
  desk.catchUp();
  showProgress(store);
  byId("unsaved").hidden = !store.hasUnsaved;
};
hygienic.onchange = () => {
  showHeadings();
  editor.recheck();
  run();
};

const BUTTONS: Record<string, () => void> = {
  run: () => run(),
  check: () => run("checks"),
  again: () => run(results.view),
  stop: () => results.stop(),
  hint: () => showNextHint(desk),
  "start-over": startOver,
  rename: () => askForName(desk.sheet.title, rename),
  guillemets: () => editor.insertGuillemets(),
  problems: toggleProblems,
  download: () => download(`${desk.sheet.stem}.moe`, editor.text),
  rescue: () => downloadAll(store),
  share: () =>
    share({ kind: "code", value: editor.text, hygienic: hygienic.checked, view: viewOfProgram() }),
};
for (const [id, action] of Object.entries(BUTTONS)) byId(id).onclick = action;

addEventListener("keydown", ({ key, ctrlKey, metaKey, shiftKey }) => {
  if (key !== "Enter" || !(ctrlKey || metaKey)) return;
  run(shiftKey && desk.sheet.lesson ? "checks" : viewOfProgram());
});
addEventListener("trial", (event) => {
  const { view, code } = (event as Trial).detail;
  run(view, code);
});
addEventListener("beforeunload", (event) => store.hasUnsaved && event.preventDefault());
addEventListener("hashchange", () => open(parseLink(location.hash) ?? FIRST_EXAMPLE));

makeDivider();
makeMenus(store);
showProgress(store);
void runner.start();
void open(parseLink(location.hash) ?? FIRST_EXAMPLE);
