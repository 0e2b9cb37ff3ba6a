/** The manual: its search, its examples and its links. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { PROJECT, siteForTests } from "./site.ts";
import { finished, sees } from "./student.ts";

const site = await siteForTests();

/** Types the words, and follows the section's link among those of the best page. */
async function find(page: Page, words: string, file: string, anchor: string): Promise<void> {
  await page.getByRole("textbox", { name: "Search" }).click();
  await sees(page, ".md-search-result__meta", "Type to start searching");
  await page.keyboard.type(words);
  const best = page.locator(".md-search-result__item").first();
  await best.locator(`a[href*="${file}"][href$="#${anchor}"]`).click();
  await page.waitForURL((url) => url.pathname.endsWith(file) && url.hash === `#${anchor}`);
}

test("the search finds a topic, a name, a keyword and a pasted message", async (t) => {
  const page = await site.visit(t, "manual/");
  await find(page, "forgiven layouts", "language.html", "forgiven-layouts");
  await find(page, "string_to_keyword_syntax", "language.html", "built-in-functions");
  await find(page, "~associativity", "language.html", "operator-options");
  const message = "cannot assign to `n`: it is not mutable";
  await find(page, message, "mistakes.html", "assigning-a-variable-that-is-not-mutable");
});

test("the search works from a folder, with no server", async (t) => {
  const folder = pathToFileURL(join(site.folder, "manual/")).href;
  const page = await site.visit(t, `${folder}index.html`);
  await find(page, "~associativity", "language.html", "operator-options");
  await page.close();
  const elsewhere = site.faults.splice(0).filter((request) => !request.startsWith(folder));
  assert.deepEqual(elsewhere, []);
});

test("an example is highlighted, and opens in the playground", async (t) => {
  const page = await site.visit(t, "manual/tutorial.html");
  const example = page.locator(".example", { hasText: "def_macro noisy" });
  assert.equal(await example.locator(".k").first().innerText(), "def_macro");
  await example.getByRole("link", { name: "Open in the playground" }).click();
  assert.match(await finished(page), /parse time\s+run time\s+42/);
});

test("an exercise that a lesson names opens in the playground", async (t) => {
  const page = await site.visit(t, "manual/tutorial.html");
  await page.getByRole("link", { name: "moe learn pipeline" }).click();
  await sees(page, ".cm-content", "<|");
});

test("an example of steps opens on its tab", async (t) => {
  const page = await site.visit(t, "manual/explain.html");
  await page.locator(".example", { hasText: "macro 'swap" }).getByRole("link").first().click();
  assert.match(await finished(page, "evaluation-steps"), /swap/);
});

test("a link to the source shows the file, and the navigation leads to the playground", async (t) => {
  const page = await site.visit(t, "manual/tutorial.html");
  await page.getByRole("link", { name: "examples/", exact: true }).click();
  await page.getByRole("link", { name: "cond.moe" }).click();
  await page.waitForURL(/cond\.moe\.html$/);
  const shown = await page.locator("article code").last().textContent();
  assert.equal(shown, readFileSync(join(PROJECT, "examples/cond.moe"), "utf8"));
  await page.getByRole("link", { name: "Open the playground" }).click();
  await page.waitForURL(`${site.url}index.html`);
});

test("a bar in a table has no backslash", async (t) => {
  const page = await site.visit(t, "manual/language.html");
  assert.equal(await page.locator("td", { hasText: "if e | body | body" }).count(), 1);
});

test("a broken link or anchor fails the build", (t) => {
  const copy = mkdtempSync(join(tmpdir(), "moe-manual-"));
  t.after(() => rmSync(copy, { recursive: true }));
  const filter = (path: string) => !/node_modules|dist$|\/\./.test(relative(PROJECT, path));
  for (const name of readdirSync(PROJECT).filter((name) => !name.startsWith("."))) {
    cpSync(join(PROJECT, name), join(copy, name), { recursive: true, filter });
  }
  const tools = "web/manual/node_modules";
  symlinkSync(join(PROJECT, tools), join(copy, tools));
  const broken = ["gone.md", "language.md#gone", "#nowhere", "../moe/gone.py"];
  appendFileSync(join(copy, "docs/systems.md"), broken.map((link) => `\n[a](${link})`).join(""));
  const build = spawnSync("node", [join(copy, "web/manual/build.mjs")], { encoding: "utf8" });
  assert.equal(build.status, 1);
  for (const link of broken) assert.ok(build.stderr.includes(`'${link}'`), build.stderr);
});
