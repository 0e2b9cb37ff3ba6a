import assert from "node:assert/strict";
import { test } from "node:test";
import { casesOf } from "./cases.ts";
import { siteForTests } from "./site.ts";
import { choose, editorText, finished, linkTo, paste, press, run, sees } from "./student.ts";

const site = await siteForTests();
const ENDLESS = 'println("started")\n(fun (x): x(x))(fun (x): x(x))';

for (const file of ["lecture.cases", "limits.cases"]) {
  test(file, async (t) => {
    const page = await site.visit(t, "#code=");
    for (const { name, program, stdout, complaints } of casesOf(file)) {
      await t.test(name, async () => {
        const output = await run(page, program);
        const results = await page.locator("#output > pre").allTextContents();
        assert.notEqual(output, "");
        assert.doesNotMatch(output, /a bug in Moe/);
        if (stdout) assert.equal(results.map((text) => text.trimEnd()).join("\n"), stdout);
        for (const complaint of complaints) assert.ok(output.includes(complaint), output);
      });
    }
    assert.equal(await run(page, "6 * 7"), "42");
  });
}

test("a macro that never stops is named, in every view", async (t) => {
  const page = await site.visit(t, linkTo("macro 'm(%e)': '1 + m(%e)'\nm(1)"));
  assert.match(await finished(page), /the macro `m` does not stop/);
  assert.match(await choose(page, "expansion"), /the macro `m` does not stop/);
  assert.match(await choose(page, "expansion-steps"), /the macro `m` does not stop/);
  assert.match(await choose(page, "evaluation-steps"), /the macro `m` does not stop/);
  await sees(page, "#problems", "1 error");
});

test("steps can be read while the rest are computed", async (t) => {
  const endless = {
    "expansion-steps": "macro 'm(%e)': 'm(%e)'\nm(1)",
    "evaluation-steps": "fun f(n): 1 + f(n - 1)\nf(3)",
  };
  for (const [view, program] of Object.entries(endless)) {
    const page = await site.visit(t, `${linkTo(program)}&view=${view}`);
    await page.locator(`#${view}[aria-busy=true] .frame`).waitFor();
  }
});

test("Stop ends a loop and keeps its output, and Moe starts again with no network", async (t) => {
  const page = await site.visit(t, linkTo(ENDLESS));
  await sees(page, "#output", "started");
  await page.context().setOffline(true);
  await press(page, "Stop");
  assert.match(await finished(page), /^started\s+Stopped\.$/);
  assert.equal(await editorText(page), ENDLESS);
  assert.equal(await run(page, "6 * 7"), "42");
});

test("the editor finds problems while a program runs, and another view ends the run", async (t) => {
  const page = await site.visit(t, linkTo(ENDLESS));
  await sees(page, "#output", "started");
  await paste(page, "missing");
  await sees(page, "#problems", "⚠ 1");
  assert.match(await choose(page, "tree"), /identifier missing/);
});

test("a program that hoards memory ends in a message", async (t) => {
  const hoarder = `fun big(n, s): if n == 0 | s | big(n - 1, string_append(s, s))
def text = big(19, "a")
fun hoard(all): hoard(cons(string_append(text, "b"), all))
hoard([])`;
  const page = await site.visit(t, linkTo(hoarder));
  assert.match(await finished(page), /memory limit/);
  assert.equal(await run(page, "6 * 7"), "42");
});

test("the editor works before Moe has loaded, and Run retries a failed download", async (t) => {
  const page = await site.newcomer();
  t.after(() => page.context().close());
  const held: (() => Promise<void>)[] = [];
  await page.route("**/python-*.bin", (route) => void held.push(() => route.abort()));
  await Promise.all([page.waitForRequest("**/python-*.bin"), page.goto("./")]);
  await sees(page, "#status", "Loading");
  await paste(page, "let x = 6: x * 7");
  await sees(page, ".token-form", "let");
  for (const fail of held) await fail();
  assert.match(await finished(page), /could not be loaded/);
  await page.unrouteAll({ behavior: "ignoreErrors" });
  await press(page, "Run");
  assert.equal(await finished(page), "42");
});

test("a worker that dies is replaced, with a plain message", async (t) => {
  const page = await site.visit(t, linkTo("1"));
  await finished(page);
  const overflow = "JSON.parse = function again() { return 1 + again(); }; null";
  for (const worker of page.workers()) await worker.evaluate(overflow);
  assert.match(await run(page, "2"), /^error: stack limit/);
  assert.equal(await run(page, "6 * 7"), "42");
});
