import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { tourOf } from "../scripts/tour.ts";
import { PROJECT, siteForTests } from "./site.ts";
import { editorHolds, finished, paste, press, sees } from "./student.ts";

const site = await siteForTests();
const SECTIONS = readFileSync(`${PROJECT}/docs/tutorial.md`, "utf8").split(/^## /m).slice(1);

test("the first screen offers the tour, and each section is a lesson that runs", async (t) => {
  const page = await site.visit(t, "./", { viewport: { width: 1280, height: 1400 } });
  await page.click("text=Take the tour");
  for (const [index, section] of SECTIONS.entries()) {
    if (index > 0) await page.click("#next");
    const title = section.slice(0, section.indexOf("\n"));
    await sees(page, "#lesson-title", `${index + 1}. ${title}`);
    assert.equal(await page.isVisible("#back"), index > 0);
    const [, words = "", code = ""] = /^```moe(.*)\n([\s\S]*?)^```/m.exec(section) ?? [];
    await editorHolds(page, code);
    if (code) {
      const result = await page.locator("[role=tabpanel][aria-busy=false]:visible").innerText();
      assert.equal(/^error: /m.test(result), words.includes("error"), title);
    }
    for (const [, name] of section.matchAll(/`moe learn ([\w-]+)`/g))
      assert.ok(await page.isVisible(`#lesson-exercises [href="#exercise=${name}"]`), name);
    const links = await page.$$eval("#lesson-text a[target]", (all) =>
      all.map((a) => (a as HTMLAnchorElement).href),
    );
    for (const link of links.filter((link) => link.startsWith(site.url)))
      assert.ok((await page.request.get(link)).ok(), link);
  }
  assert.ok(await page.isHidden("#next"));
});

test("a lesson keeps its edits, and another example does not overwrite them", async (t) => {
  const page = await site.visit(t, "#tour=1");
  await paste(page, '"mine"');
  await page.click("#next");
  await sees(page, "#lesson-title", "2. ");
  await page.click("#back");
  await page.reload();
  assert.equal(await finished(page), '"mine"');
  await page.locator(".try").first().click();
  await editorHolds(page, await page.locator("#lesson .language-moe").first().innerText());
  await press(page, "My work");
  await sees(page, "#menu li", /earlier edit.*mine/);
});

test("only a real heading starts a lesson, and an exercise must exist", () => {
  const tutorial = "# T\n## A b\n```text\n## no\n```\n```moe expand\n1\n```\n`moe learn x`\n## C\n";
  const [first, ...others] = tourOf(tutorial, ["x"]);
  assert.deepEqual(
    [first?.name, first?.examples, first?.exercises, others.length],
    ["a-b", [{ text: "1\n", view: "expansion" }], ["x"], 1],
  );
  assert.throws(() => tourOf(tutorial, []), /names no exercise: x/);
});
