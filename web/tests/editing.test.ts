import assert from "node:assert/strict";
import { test } from "node:test";
import { siteForTests } from "./site.ts";
import { editorHolds, editorText, finished, linkTo, paste, press, sees } from "./student.ts";

const site = await siteForTests();

test("Enter, | and Tab find shrubbery's columns, however fast they are typed", async (t) => {
  const page = await site.visit(t, "#code=");
  await sees(page, "#problems", "No problems");
  await page.focus(".cm-content");
  await page.keyboard.type("fun f(n):\nif n == 0\n| 1\n| block:\nn\n\nf(2)");
  const start = "fun f(n):\n  if n == 0\n  | 1\n  | block:\n      n\n\n";
  await editorHolds(page, `${start}f(2)`);
  await page.keyboard.press("Tab");
  await editorHolds(page, `${start}  f(2)`);
  await page.keyboard.press("Shift+Tab");
  await editorHolds(page, `${start}f(2)`);
  await page.keyboard.press("ControlOrMeta+Enter");
  assert.equal(await finished(page), "2");
});

test("Tab takes a completion, and Enter does not", async (t) => {
  const page = await site.visit(t, "#code=");
  await page.focus(".cm-content");
  await page.keyboard.type("rev");
  await sees(page, ".cm-tooltip-autocomplete", "reverse");
  await page.keyboard.type("\nstring_app");
  await sees(page, ".cm-tooltip-autocomplete", "string_append");
  await page.keyboard.press("Tab");
  assert.equal(await editorText(page), "rev\nstring_append");
});

test("a finding is underlined, and comes with its example", async (t) => {
  const page = await site.visit(t, "#code=");
  await paste(page, "// 🙂\nmacro 'square(%e)': '(%e) * (%e)'\nsquare(3)");
  await sees(page, "#problems", "1 warning");
  assert.equal((await page.locator(".cm-lintRange-warning").allTextContents()).join(""), "%e");
  await page.click("#problems");
  assert.match(await page.innerText("#problem-list"), /twice.*for example.*square\(/s);
});

test("a finding's example runs with a click, and its fix is applied with one", async (t) => {
  const program = "// 🙂\nmacro 'square(%e)': '(%e) * (%e)'\nsquare(3)";
  const page = await site.visit(t, linkTo(program));
  await sees(page, "#problems", "1 warning");
  await page.hover(".cm-lintRange-warning");
  await press(page, "Run the example");
  await finished(page);
  assert.equal(await page.locator("#output .printed").count(), 2);
  assert.equal(await editorText(page), program);
  await page.click("#problems");
  await page.click("#problem-list .fix");
  await sees(page, "#problems", "No problems");
  assert.match(await editorText(page), /'let v = \(%e\): v \* v'/);
  assert.equal(await finished(page), "9");
  await page.keyboard.press("ControlOrMeta+z");
  await editorHolds(page, program);
});

test("a fix is withdrawn when the text changes", async (t) => {
  const page = await site.visit(t);
  await page.locator("#output .fix").waitFor();
  await paste(page, "1");
  assert.ok(await page.isHidden("#output .fix"));
});

test("pointing at a form shows its help", async (t) => {
  const page = await site.visit(t, linkTo("match '1'\n| '%x': x"));
  await sees(page, "#problems", "No problems");
  await page.hover("#editor .token-form");
  await sees(page, ".help", /^match: .*pattern/s);
});

test("indentation that is typed takes the place of the editor's", async (t) => {
  const program = "fun f(n):\n    if n == 0\n    | 1\n    | block:\n       n";
  for (const delay of [0, 60]) {
    const page = await site.visit(t, "#code=");
    await sees(page, "#problems", "No problems");
    await page.focus(".cm-content");
    await page.keyboard.type(`${program}\n\nf(2)`, { delay });
    await editorHolds(page, `${program}\n\nf(2)`);
  }
});

test("the button puts « » around the selection", async (t) => {
  const page = await site.visit(t, "#code=");
  await paste(page, "a");
  await page.keyboard.press("Shift+Home");
  await press(page, "Insert « »");
  assert.equal(await editorText(page), "«a»");
});
