/** What needs no browser. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { test } from "node:test";
import { tokens } from "../src/editor/lexer.ts";
import { fitted } from "../src/views/fitting.ts";
import { hashOf, type Link, parseLink } from "../src/work/links.ts";
import { PROJECT, PYTHON } from "./site.ts";

const PYGMENTS = `
import json, sys
from pygments.lexer import RegexLexer
from moe.highlight import MoeLexer
found = RegexLexer.get_tokens_unprocessed(MoeLexer(), sys.stdin.buffer.read().decode())
print(json.dumps([[".".join(kind).removeprefix("Literal."), text] for _, kind, text in found]))`;

test("the page's lexer agrees with Pygments", () => {
  const files = ["tests/acceptance/language.cases", "tests/slips.txt", "moe/library/sugar.moe"];
  for (const file of files) {
    const input = `λx "🙂" /* /* */ */\n${readFileSync(`${PROJECT}/${file}`, "utf8")}`;
    const expected = JSON.parse(
      execFileSync(PYTHON, ["-c", PYGMENTS], { input, encoding: "utf8" }),
    );
    const found = [...tokens(input)].map(({ kind, from, to }) => [kind, input.slice(from, to)]);
    assert.deepEqual(found, expected);
  }
});

test("a link gives back its program", () => {
  const value = "a &view=tree '«%x»' + \"🙂\"\n%41 #true.";
  const link: Link = { kind: "code", value, hygienic: true, view: "expansion" };
  assert.deepEqual(parseLink(hashOf(link)), link);
});

test("a link may be typed by hand", () => {
  assert.equal(parseLink("#code=1+2%20&&view==%expr")?.value, "1+2 &&view==%expr");
  assert.equal(parseLink("#nothing"), undefined);
});

test("a narrower layout keeps each piece's marks, and any comment", () => {
  const piece = (text: string, mark = "") => ({ text, mark, writer: 0, name: null });
  const pieces = [piece("f: "), piece('"a; b"', "use"), piece("; ", "use"), piece("c", "use")];
  const row = {
    label: "",
    pieces: [...pieces, piece("  // x = 1")],
    layouts: ['f:\n  "a; b"\n  c'],
  };
  assert.deepEqual(fitted(row, 80), row.pieces);
  assert.deepEqual(fitted(row, 10), [
    ...[piece("f:"), piece("\n  "), piece('"a; b"', "use")],
    ...[piece("\n  ", "use"), piece("c", "use"), piece("\n// x = 1")],
  ]);
});

function megabytes(recursive: boolean): number {
  const names = readdirSync("dist", { recursive, encoding: "utf8" });
  return names.reduce((sum, name) => sum + statSync(`dist/${name}`).size, 0) / 1e6;
}

test("the first answer needs at most 6.5 MB, and the site with its manual at most 20", () => {
  assert.ok(megabytes(false) <= 6.5, String(megabytes(false)));
  assert.ok(megabytes(true) <= 20, String(megabytes(true)));
});

test("the lock file names no registry", () => {
  assert.doesNotMatch(readFileSync("package-lock.json", "utf8"), /"resolved"/);
});
