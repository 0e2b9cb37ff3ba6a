import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { VIEWS } from "../src/protocol.ts";
import { siteForTests } from "./site.ts";
import { choose, editorHolds, finished, linkTo, paste, press, sees } from "./student.ts";

const site = await siteForTests();
const PROGRAM_VIEWS = VIEWS.filter((view) => view !== "checks");

test("the first screen's 1 turns into 9", async (t) => {
  const page = await site.visit(t);
  assert.match(await finished(page), /^1\s+warning: `delay` captures/);
  await press(page, "Turn hygiene on");
  assert.equal(await finished(page), "9");
  await sees(page, "#problems", "No problems");
});

test("a capture is marked, with a line to its binder", async (t) => {
  const page = await site.visit(t, "#example=capture&view=expansion-steps");
  await sees(page, ".about", "This is a capture");
  await page.locator('.capture #line[d^="M"]').waitFor({ state: "attached" });
  assert.equal(await page.textContent(".frame .lit-binder"), "dummy");
  assert.match(await page.innerText(".cm-line:has(.lit-binder)"), /fun \(dummy\): %expr/);
  assert.match(await choose(page, "expansion"), /force\(fun \(dummy\): 1 \+ dummy\)/);
});

test("the keyboard alone leaves the editor, chooses a view, and steps both ways", async (t) => {
  const page = await site.visit(t, linkTo("(1 + 2) * (3 + 4)"));
  const type = async (keys: string) => {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
  };
  const rows = () => page.locator(".frame pre").allTextContents();
  await page.focus(".cm-content");
  await type("Escape Tab Tab Tab Tab Tab Tab Tab ArrowLeft Enter");
  await finished(page, "evaluation-steps");
  await type("Tab Tab ArrowRight");
  assert.deepEqual(await rows(), ["(1 + 2) * (3 + 4)", "3 * (3 + 4)"]);
  await type("End");
  assert.deepEqual(await rows(), ["3 * 7", "21"]);
  await type("ArrowLeft");
  assert.deepEqual(await rows(), ["3 * (3 + 4)", "3 * 7"]);
});

test("the slider chooses a step", async (t) => {
  const page = await site.visit(t, `${linkTo("1 + 2 + 3 + 4")}&view=evaluation-steps`);
  await finished(page, "evaluation-steps");
  await page.getByRole("slider").fill("2");
  assert.deepEqual(await page.locator(".frame pre").allTextContents(), ["3 + 3 + 4", "6 + 4"]);
  await sees(page, ".film output", "Step 2 of 3");
});

const codeOnShow = (page: Page) => page.locator(".frame pre").last().innerText();

test("the divider is dragged, and the code is laid out to the new width", async (t) => {
  const program = "macro 'm': 'let first_number = 1000: let second_number = 2000: 3'\nm";
  const page = await site.visit(t, `${linkTo(program)}&view=expansion-steps`);
  await finished(page, "expansion-steps");
  assert.equal(await codeOnShow(page), "let first_number = 1000: let second_number = 2000: 3");
  await page.hover("#divider");
  await page.mouse.down();
  await page.mouse.move(850, 300);
  await page.mouse.up();
  await page.waitForFunction(() =>
    document.querySelector(".frame dl")?.textContent?.includes("\n"),
  );
  assert.equal(await codeOnShow(page), "let first_number = 1000:\n  let second_number = 2000: 3");
});

test("on a projector, zoomed or not, no code in the steps is cut off", async (t) => {
  for (const viewport of [
    { width: 1280, height: 720 },
    { width: 853, height: 480 },
  ]) {
    const page = await site.visit(t, "#code=", { viewport });
    for (const example of ["capture", "cond", "state_machine"]) {
      for (const view of ["expansion-steps", "evaluation-steps"]) {
        await page.goto(`#example=${example}&view=${view}`);
        await sees(page, "#title", example);
        await finished(page, view);
        const overflow = await page.locator(`#${view}`).evaluate((panel) => {
          const forward = panel.querySelector<HTMLElement>("[aria-label=Forward]");
          let most = panel.scrollWidth - panel.clientWidth;
          while (forward?.ariaDisabled === "false") {
            forward.click();
            most = Math.max(most, panel.scrollWidth - panel.clientWidth);
          }
          return forward && most;
        });
        assert.equal(overflow, 0, `${example}, ${view}`);
      }
    }
  }
});

test("a message names the file as the title does, and leads to its place", async (t) => {
  const page = await site.visit(t, linkTo("1\n[2, 1 / 0]"));
  await finished(page);
  assert.equal(await page.innerText("#output mark"), "1 / 0");
  await press(page, "Shared program:2:5");
  await page.keyboard.type("7");
  await editorHolds(page, "1\n[2, 71 / 0]");
});

test("a message leads to where the manual explains it", async (t) => {
  const page = await site.visit(t);
  await sees(page, ".actions button:visible", /^Fix/); // by then, nothing on the page moves
  const [manual] = await Promise.all([
    page.waitForEvent("popup"),
    page.click("text=Read about this >> visible=true"),
  ]);
  await sees(manual, ":target", "captures a variable");
});

test("on a phone, a result is scrolled into view", async (t) => {
  const page = await site.visit(t, "#exercise=delay", { viewport: { width: 360, height: 640 } });
  await paste(page, "6 * 7");
  await page.keyboard.press("ControlOrMeta+Enter");
  await finished(page);
  const box = await page.locator("#output .value").boundingBox();
  assert.ok(box && box.y > 0 && box.y + box.height < 640);
});

test("a view of an older text says so, and lights nothing", async (t) => {
  const page = await site.visit(t, `${linkTo("100 + 200 + 300")}&view=evaluation-steps`);
  await finished(page, "evaluation-steps");
  await paste(page, "1");
  await press(page, "Last");
  assert.ok(await page.isVisible("#stale"));
  assert.equal(await page.locator("#editor .lit-redex").count(), 0);
});

test("a program's text stays text in every view", async (t) => {
  const markup = '"<u id=mark>x</u>"';
  const program = `macro 'm(%e)': '[%e]'\nprintln(m(${markup}))\nerror(${markup})`;
  const page = await site.visit(t, linkTo(program));
  for (const view of PROGRAM_VIEWS) assert.ok((await choose(page, view)).includes("<u id="), view);
  assert.equal(await page.locator("#mark").count(), 0);
});

test("every example runs, and no view is wider than a phone", async (t) => {
  const page = await site.visit(t, "./", { viewport: { width: 340, height: 640 } });
  for (const view of PROGRAM_VIEWS) {
    await choose(page, view);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340, view);
  }
  await press(page, "Examples");
  const names = await page.locator("#menu .name").allTextContents();
  assert.ok(names.length > 5);
  for (const name of names.reverse()) {
    await page.click(`#menu a[href="#example=${name}"]`);
    await sees(page, "#title", `${name}.moe`);
    assert.doesNotMatch(await finished(page), /^error/m, name);
    await press(page, "Examples");
  }
});
