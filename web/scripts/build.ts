/** Makes dist/, all but the manual. It needs only Node: what takes Python is done in Pyodide. */

import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { type BuildOptions, build } from "esbuild";
import { loadPyodide, version as pyodideVersion } from "pyodide";
import type { Catalogue, Downloads } from "../src/built.ts";
import { tourOf } from "./tour.ts";

const BUNDLE = {
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  charset: "utf8",
} satisfies BuildOptions;

async function packPython() {
  const python = await loadPyodide();
  python.mountNodeFS("/project", resolve(".."));
  const catalogue: Catalogue = JSON.parse(
    python.runPython(`
      import json, sys
      sys.dont_write_bytecode = True
      sys.path += ["/project", "/project/web/scripts"]
      import pack
      catalogue = pack.catalogue("/project")
      pack.pack_moe("/project", "moe.zip")
      pack.pack_stdlib("/project", "stdlib.zip")
      json.dumps(catalogue)
    `),
  );
  return {
    catalogue,
    moe: python.FS.readFile("moe.zip"),
    stdlib: python.FS.readFile("stdlib.zip"),
  };
}

async function bundled(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    ...BUNDLE,
    ...options,
    entryPoints: [entry],
    write: false,
  });
  return outputFiles.map(({ text }) => text).join("");
}

const hashOf = (contents: string | Uint8Array): Buffer =>
  createHash("sha256").update(contents).digest();

/** The hash in its name keeps a cache from mixing two builds. */
function save(name: string, contents: string | Uint8Array): string {
  const file = name.replace(".", `-${hashOf(contents).toString("hex", 0, 5)}.`);
  writeFileSync(`dist/${file}`, contents);
  return file;
}

/** Hosts unpack a `.gz`, and leave a `.bin` alone. */
function saveDownload(name: string, contents: string | Uint8Array) {
  const packed = gzipSync(contents, { level: 9 });
  return { file: save(`${name}.bin`, packed), bytes: packed.length };
}

async function indexPage(define: Record<string, string>): Promise<string> {
  const fresh = await bundled("src/fresh.ts");
  const page = readFileSync("src/index.html", "utf8")
    .replace("<!-- {{fresh}} -->", () => `<script type="module">${fresh}</script>`)
    .replace("{{fresh-hash}}", `sha256-${hashOf(fresh).toString("base64")}`)
    .replace("{{page.css}}", save("page.css", await bundled("src/styles/page.css")))
    .replace("{{page.js}}", save("page.js", await bundled("src/main.ts", { define })));
  return page.replace("{{build}}", hashOf(page).toString("hex", 0, 5));
}

/** The site carries others' code, so it carries their licences. */
function licences(): string {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const shipped = Object.keys(packages).filter((folder) => folder && !packages[folder].dev);
  const texts = shipped.map((folder) => {
    const files = readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
    const { version, license } = packages[folder];
    const heading = `${folder.replace(/.*node_modules\//, "")} ${version} (${license})`;
    return [heading, ...files.map((name) => readFileSync(`${folder}/${name}`, "utf8"))].join(
      "\n\n",
    );
  });
  return [`Pyodide ${pyodideVersion} includes CPython (PSF-2.0).`, ...texts].join("\n\n----\n\n");
}

const { catalogue, moe, stdlib } = await packPython();
const exercises = catalogue.exercises.map(({ name }) => name);
const tour = tourOf(readFileSync("../docs/tutorial.md", "utf8"), exercises);
const external = ["node:*", "ws"]; // Pyodide imports these only under Node
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
const downloads: Downloads = {
  worker: saveDownload("worker", await bundled("src/worker/worker.ts", { external })),
  wasm: saveDownload("python", readFileSync("node_modules/pyodide/pyodide.asm.wasm")),
  stdlib: saveDownload("stdlib", stdlib),
  moe: saveDownload("moe", moe),
};
const BUILT = JSON.stringify({ catalogue, tour, downloads });
writeFileSync("dist/index.html", await indexPage({ BUILT }));
copyFileSync("src/icon.svg", "dist/icon.svg");
writeFileSync("dist/licences.txt", licences());
console.log("The playground is in dist/. `npm run serve` serves it.");
