import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { PROJECT, PYTHON, siteForTests } from "./site.ts";
import { downloaded, editorText, finished, paste, press, sees } from "./student.ts";

const site = await siteForTests();
const EXERCISES = `${PROJECT}/moe/course/exercises`;

const read = (path: string) => readFileSync(path, "utf8");
const moe = (...words: string[]) =>
  execFileSync(PYTHON, ["-m", "moe", ...words], { encoding: "utf8" });

test("an exercise fails, gives a hint, and is solved; a reload keeps all that", async (t) => {
  const page = await site.visit(t, "#exercise=delay");
  await press(page, "Check");
  assert.match(await finished(page, "checks"), /FAIL delay does not evaluate/);
  await press(page, "Hint");
  const solution = read(`${EXERCISES}/05-delay/solution.moe`);
  await paste(page, solution);
  await page.keyboard.press("ControlOrMeta+Shift+Enter");
  await sees(page, "#invitation", "Solved!");
  await page.reload();
  await sees(page, "#statement", "Hint 1 of 3");
  assert.equal(await editorText(page), solution);
  assert.match(await page.innerText("#solved"), /^1\//);
});

test("each exercise's solution passes, and leads to the next", async (t) => {
  const page = await site.visit(t, "#exercise=shrubbery");
  const folders = readdirSync(EXERCISES).sort();
  for (const [index, folder] of folders.entries()) {
    if (index > 0) await page.click("text=Next exercise");
    await sees(page, "#title", new RegExp(`^${index + 1}\\. `));
    await paste(page, read(`${EXERCISES}/${folder}/solution.moe`));
    await press(page, "Check");
    assert.match(await finished(page, "checks"), /^Score: (\d+)\/\1$/m, folder);
  }
  await sees(page, "#invitation", `All ${folders.length} exercises are solved`);
});

test("no task or hint names a command, and code to look at is a button", async (t) => {
  const page = await site.visit(t, "#code=");
  for (const [index, folder] of readdirSync(EXERCISES).sort().entries()) {
    await page.goto(`#exercise=${folder.replace(/^\d+-/, "")}`);
    await sees(page, "#title", new RegExp(`^${index + 1}\\. `));
    for (let hint = 0; hint < 3; hint++) await press(page, "Hint");
    const text = await page.innerText("#statement");
    assert.doesNotMatch(text, /(^|\s):[a-z]+|\bmoe [a-z]|REPL|prompt/, folder);
  }
  await page.goto("#exercise=operands");
  await press(page, "percent(1 + 1, 2 * 4)");
  assert.match(await finished(page, "expansion"), /percent.*\n.*100/s);
});

test("a released assignment is worked on, and the download gets full marks", async (t) => {
  const assignment = `${PROJECT}/examples/grading/assignment`;
  moe("assignment", "release", assignment, `${site.folder}/hw3`);
  const page = await site.visit(t, "#assignment=hw3");
  await sees(page, "#statement", "first_of");
  assert.match(
    await page.innerText("#statement"),
    /uses it\.\s+In this page, use the Check button\./,
  );
  await paste(page, read(`${assignment}/solution.moe`));
  await press(page, "Check");
  const { name, text } = await downloaded(page, "Download to hand in");
  writeFileSync(`${site.folder}/${name}`, text);
  assert.match(moe("grade", assignment, `${site.folder}/${name}`), /Score: (\d+)\/\1\n/);
});

test("a link to what is not there gets a plain message", async (t) => {
  const page = await site.visit(t);
  const messages = {
    "#assignment=absent": "there is no assignment at `/course/moe/absent/`",
    "#assignment=data:,": "is not on this site",
    "#exercise=absent": "there is no exercise named `absent`",
    "#tour=0": "the tour has no lesson `0`",
    "#program=1": "not saved in this browser",
  };
  for (const [link, message] of Object.entries(messages)) {
    await page.goto(link);
    await sees(page, "#notice", message);
  }
});
