import assert from "node:assert/strict";
import { test } from "node:test";
import { siteForTests } from "./site.ts";
import {
  downloaded,
  editorHolds,
  editorText,
  finished,
  linkTo,
  paste,
  press,
  sees,
  upload,
} from "./student.ts";

const site = await siteForTests();

test("typing survives a reload, and a link overwrites none of it", async (t) => {
  const page = await site.visit(t);
  await paste(page, '"mine"');
  await page.reload();
  await editorHolds(page, '"mine"');
  await page.goto(linkTo('"theirs"'));
  await editorHolds(page, '"theirs"');
  await paste(page, '"theirs, edited"');
  await press(page, "My work");
  assert.equal(await page.locator("#menu li").count(), 2);
  await page.click('#menu li a:has-text("mine")');
  await editorHolds(page, '"mine"');
});

test("a shared link carries the program and the switch", async (t) => {
  const page = await site.visit(t, "#example=capture&hygienic=1");
  await sees(page, "#title", "capture");
  await press(page, "Share");
  const other = await site.visit(t, await page.inputValue("#notice input"));
  assert.equal(await finished(other), "9");
  assert.equal(await editorText(other), await editorText(page));
});

test("a program is named, and keeps its name", async (t) => {
  const page = await site.visit(t, linkTo("1 / 0"));
  await press(page, "Rename");
  await page.keyboard.type("week 3/notes\n");
  await page.reload();
  await sees(page, "#title", "week 3/notes");
  assert.match(await finished(page), /week 3\/notes:1:1/);
  assert.equal((await downloaded(page, "Download")).name, "week-3-notes.moe");
});

test("two tabs keep in step", async (t) => {
  const page = await site.visit(t, "#exercise=delay");
  const other = await page.context().newPage();
  await other.goto("#exercise=delay");
  await sees(other, "#title", "Putting things off");
  await paste(page, "one");
  await editorHolds(other, "one");
  await paste(other, "two");
  await editorHolds(page, "two");
});

test("starting over keeps the earlier answer", async (t) => {
  const page = await site.visit(t, "#exercise=delay");
  await paste(page, "attempt");
  await press(page, "Start over");
  assert.match(await editorText(page), /too eager/);
  await press(page, "My work");
  assert.match(await page.innerText("#menu"), /earlier answer.*attempt/s);
});

test("downloaded work is restored elsewhere, beside what is there", async (t) => {
  const home = await site.visit(t, "#exercise=delay");
  await paste(home, "at home");
  await press(home, "My work");
  const { name, text } = await downloaded(home, "Download all");
  assert.equal(JSON.parse(text).format, 1);

  const school = await site.visit(t, "#exercise=delay");
  await upload(school, name, text);
  await editorHolds(school, "at home");
  await paste(school, "at school");
  await upload(school, name, text);
  await press(school, "My work");
  await sees(school, "#menu li", /from a file.*at home/);
  assert.equal(await editorText(school), "at school");
});

test("what a newer playground stored is set aside, and not overwritten", async (t) => {
  const page = await site.visit(t);
  const newer = '{"format": 2, "versions": ["precious"]}';
  await page.evaluate((newer) => localStorage.setItem("moe:work:#exercise=delay", newer), newer);
  await page.goto("#exercise=delay");
  await sees(page, "#title", "Putting things off");
  await paste(page, "new");
  await press(page, "My work");
  assert.deepEqual(JSON.parse((await downloaded(page, "Download all")).text).unread, [newer]);
});

test("when storage is full the page says so, and the work can still be downloaded", async (t) => {
  const page = await site.visit(t, "#code=");
  await paste(page, `// ${"long ".repeat(1_200_000)}`);
  await sees(page, "#unsaved", "not saving");
  assert.ok((await downloaded(page, "Download it")).text.length > 6_000_000);
  await paste(page, "short");
  assert.ok(await page.isHidden("#unsaved"));
});
