/** A student who comes back after a new build is published. released/ has what earlier ones wrote. */

import assert from "node:assert/strict";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Page } from "playwright-core";
import type { Work } from "../src/work/store.ts";
import { siteForTests } from "./site.ts";
import { editorHolds, finished, paste, sees, upload } from "./student.ts";

const site = await siteForTests({ "Cache-Control": "max-age=600" }); // as GitHub Pages sends

/** Every file with a hash gets another, and the heading shows which build this is. */
function publishAnother(heading: string): void {
  const hashed = readdirSync(site.folder).filter((name) => /-\w{10}\.\w+$/.test(name));
  const renamed = (text: string) =>
    hashed.reduce((text, name) => text.replaceAll(name, `${heading}-${name}`), text);
  for (const name of [...hashed, "index.html"]) {
    const path = join(site.folder, name);
    if (!name.endsWith(".bin")) {
      const text = renamed(readFileSync(path, "utf8"))
        .replace(/<h1>\w+/, `<h1>${heading}`)
        .replace(/name="build" content="/, `$&${heading}`);
      writeFileSync(path, text);
    }
    renameSync(path, join(site.folder, renamed(name)));
  }
}

test("a returning student gets the new build, and still has their work", async (t) => {
  const page = await site.visit(t);
  await finished(page);
  await paste(page, "6 * 7");
  const address = page.url();
  await page.goto("about:blank");
  publishAnother("Second");
  await page.goto(address);
  await sees(page, "h1", "Second");
  assert.equal(await finished(page), "42");
});

test("so does one whose cache has only the old index.html", async (t) => {
  const page = await site.visit(t, "icon.svg");
  await page.evaluate(() => fetch("./").then((response) => response.text()));
  publishAnother("Third");
  await page.goto("./#code=1%2B1");
  await sees(page, "h1", "Third");
  assert.equal(await finished(page), "2");
});

for (const release of readdirSync("tests/released")) {
  const written = (name: string) => readFileSync(`tests/released/${release}/${name}`, "utf8");

  async function hasAllTheWork(page: Page): Promise<void> {
    await sees(page, "#solved", /^1\//);
    const work: Record<string, Work> = JSON.parse(written("moe-work.json")).work;
    for (const [link, { title, text, hints }] of Object.entries(work)) {
      await page.goto(link);
      await sees(page, "#title", title);
      await editorHolds(page, text);
      if (hints) await sees(page, "#statement", `Hint ${hints} of`);
    }
  }

  test(`what ${release} kept in the browser opens`, async (t) => {
    const page = await site.visit(t, "icon.svg");
    const items = JSON.parse(written("local-storage.json"));
    await page.evaluate((items) => void Object.assign(localStorage, items), items);
    await page.goto("./");
    await hasAllTheWork(page);
  });

  test(`what ${release} downloaded opens`, async (t) => {
    const page = await site.visit(t);
    await upload(page, "moe-work.json", written("moe-work.json"));
    await hasAllTheWork(page);
  });

  test(`what ${release} shared opens`, async (t) => {
    for (const { link, text, view } of JSON.parse(written("links.json"))) {
      const page = await site.visit(t, link);
      await editorHolds(page, text);
      assert.doesNotMatch(await finished(page, view), /error|warning/);
    }
  });
}
