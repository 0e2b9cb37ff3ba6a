/** The programs of a file in tests/acceptance/, with what the command line gives for each. */

import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { PROJECT } from "./site.ts";

export interface Case {
  name: string;
  program: string;
  stdout: string | undefined;
  /** Each is part of some message. */
  complaints: string[];
}

export function casesOf(file: string): Case[] {
  const text = readFileSync(`${PROJECT}/tests/acceptance/${file}`, "utf8");
  return text.split(/^=== /m).slice(1).map(parsed);
}

function parsed(text: string): Case {
  const [head = "", ...sections] = text.split(/^--- /m);
  const [name = "", command = ""] = head.split("\n$ ");
  const section = (title: string) =>
    sections
      .find((each) => each.startsWith(`${title}\n`))
      ?.slice(title.length)
      .trim();
  const generator = command.split(" > m.moe;")[0] ?? "";
  return {
    name,
    program: section("m.moe") ?? execSync(generator, { encoding: "utf8" }),
    stdout: command.includes("| wc") ? undefined : section("stdout"),
    complaints: section("stderr has")?.replaceAll("m.moe", "My program").split("\n") ?? [],
  };
}
