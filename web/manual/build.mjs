/** Makes dist/manual/ from docs/, with MkDocs. It needs Python 3.11 or later. */

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const IS_WINDOWS = process.platform === "win32";
// Inside node_modules, git and the linters all pass it over.
const VENV = join(HERE, "node_modules/.venv");
const VENV_PYTHON = join(VENV, IS_WINDOWS ? "Scripts/python.exe" : "bin/python");

function run(command, words, options = {}) {
  const { status, error } = spawnSync(command, words, { cwd: HERE, stdio: "inherit", ...options });
  if (status === 0) return;
  const reason = error ? `could not start: ${error.message}` : "failed";
  console.error(`The manual was not built, since \`${[command, ...words].join(" ")}\` ${reason}`);
  process.exit(1);
}

/** Only the first time, and when a pinned version has changed. */
function installTools() {
  const pins = ["requirements.txt", "package-lock.json"]
    .map((name) => readFileSync(join(HERE, name), "utf8"))
    .join("");
  const record = join(VENV, "installed.txt");
  if (existsSync(VENV_PYTHON) && existsSync(record) && readFileSync(record, "utf8") === pins)
    return;
  run("npm", ["ci", "--no-audit", "--no-fund"], { shell: IS_WINDOWS });
  run(process.env.PYTHON ?? (IS_WINDOWS ? "py" : "python3"), ["-m", "venv", VENV]);
  run(VENV_PYTHON, ["-m", "pip", "install", "--quiet", "--requirement", "requirements.txt"]);
  writeFileSync(record, pins);
}

installTools();
run(VENV_PYTHON, ["-m", "mkdocs", "build"], {
  env: { ...process.env, PYTHONPATH: join(HERE, "../.."), NO_MKDOCS_2_WARNING: "1" },
});
