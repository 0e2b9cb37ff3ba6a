/** Measures the figures in docs/playground.md. Each time is the median of five. */

import { readdirSync, statSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import type { Page } from "playwright-core";
import { startSite } from "../tests/site.ts";
import { finished, linkTo, press, run, sees } from "../tests/student.ts";

const FIB = "fun fib(n): if n < 2 | n | fib(n - 1) + fib(n - 2)\nfib(25)";
const times = new Map<string, number[]>();

async function measure(name: string, action: () => Promise<unknown>): Promise<void> {
  const start = performance.now();
  await action();
  times.set(name, [...(times.get(name) ?? []), performance.now() - start]);
}

/** Playwright's own waits poll too seldom for this. */
const appears = (page: Page, selector: string) =>
  page.waitForFunction((selector) => document.querySelector(selector) !== null, selector);

async function visit(page: Page): Promise<void> {
  const start = page.goto("./", { waitUntil: "commit" });
  await Promise.all([
    measure("editor usable", () => start.then(() => appears(page, ".token-form"))),
    measure("first answer", () => start.then(() => appears(page, "#output .value"))),
  ]);
  for (const example of ["capture", "state_machine"]) {
    await page.goto(`#example=${example}`);
    await sees(page, "#title", example);
    await finished(page);
    await page.waitForTimeout(3_000); // the check of the unedited text must not be counted
    await page.focus(".cm-content");
    await page.keyboard.press("ControlOrMeta+End");
    await measure(`keystroke to underline, ${example}.moe`, async () => {
      await page.keyboard.press("q");
      await appears(page, ".cm-line:last-child .cm-lintRange");
    });
  }
  await measure("fib(25)", () => run(page, FIB));
  await page.goto(linkTo('println("started")\n(fun (x): x(x))(fun (x): x(x))'));
  await sees(page, "#output", "started");
  await measure("Stop to the next answer", async () => {
    await press(page, "Stop");
    await page.goto(linkTo("1"));
    await appears(page, "#output .value");
  });
}

const site = await startSite();
for (let round = 0; round < 5; round++) {
  const page = await site.newcomer();
  await visit(page);
  await page.context().close();
}
await site.close();

const bytes = readdirSync("dist")
  .filter((name) => name !== "manual")
  .reduce((sum, name) => sum + statSync(`dist/${name}`).size, 0);
console.log(`download: ${(bytes / 1e6).toFixed(1)} MB`);
for (const [name, found] of times) {
  console.log(`${name}: ${((found.sort((a, b) => a - b)[2] ?? 0) / 1000).toFixed(2)} s`);
}
console.log(`${cpus().length} cores, load ${loadavg()[0]?.toFixed(1)}`);
