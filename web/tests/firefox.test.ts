/** A short visit in Firefox. All the other tests use Chromium. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { serve } from "../scripts/server.ts";
import { startFirefox } from "./firefox.ts";
import { linkTo } from "./student.ts";

test("Firefox runs the first screen, the steps, the tour, a runaway and a check", async (t) => {
  const { server, url } = await serve("dist", 0);
  t.after(() => server.close());
  const { goto, click, textOf } = await startFirefox(t);
  await goto(url);
  assert.equal(await textOf("#output :is(.value, .error)"), "1");
  await click("#tab-expansion-steps");
  assert.match(await textOf(".frame .about"), /This is a capture/);
  await click('header [href="#tour=1"]');
  assert.match(await textOf("#lesson:not([hidden]) h2"), /^1\. /);
  assert.match(await textOf("#output .value"), /\S/);
  await goto(url + linkTo("macro 'm(%e)': '1 + m(%e)'\nm(1)"));
  assert.match(await textOf("#output .error"), /does not stop/);
  await goto(`${url}#exercise=delay`);
  await click("#check:not([hidden])");
  assert.equal(await textOf(".verdicts h2"), "Score: 4/5");
});
