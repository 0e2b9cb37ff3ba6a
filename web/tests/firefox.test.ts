/** A short visit in Firefox. All the other tests use Chromium. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { launchFirefox, siteForTests } from "./site.ts";
import { choose, finished, linkTo, press, sees } from "./student.ts";

const site = await siteForTests({ launch: launchFirefox });

test("Firefox runs the first screen, the steps, the tour and a runaway macro", async (t) => {
  const page = await site.visit(t);
  assert.match(await finished(page), /^1\s+warning: `delay` captures/);
  assert.match(await choose(page, "expansion-steps"), /This is a capture/);
  await page.click("text=Tour");
  await sees(page, "#lesson", "1. ");
  assert.doesNotMatch(await finished(page), /error/);
  await page.goto(linkTo("macro 'm(%e)': '1 + m(%e)'\nm(1)"));
  await sees(page, "#output", "does not stop");
  await page.goto("#exercise=delay");
  await press(page, "Check");
  assert.match(await finished(page, "checks"), /Score: 4\/5/);
});
