// Bundles the front-end into the folder given as the argument: flat files, with a .gz twin where that pays.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const out = process.argv[2];
if (!out) throw new Error("usage: node web/build.mjs OUTPUT-FOLDER");

/**
 * The licence of every package that the bundle holds a part of.
 * @param {string[]} inputs
 */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((path) => path.match(/^web\/node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const text = (/** @type {string} */ folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)) ?? "package.json";
    return `== ${folder.replace("web/node_modules/", "")} ==\n\n${readFileSync(join(folder, file), "utf8")}`;
  };
  return [...packages].sort().map(text).join("\n\n");
}

mkdirSync(out, { recursive: true });
const pictures = readdirSync("web/pictures");
for (const name of pictures) copyFileSync(join("web/pictures", name), join(out, name));
const { metafile } = await build({
  entryPoints: { app: "web/src/main.tsx" },
  outdir: out,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: ["chrome111", "firefox115", "safari16.4"],
  mainFields: ["browser", "module", "main"],
  loader: { ".woff2": "file" },
  assetNames: "[name]",
  define: { PICTURES: JSON.stringify(pictures) },
  legalComments: "none",
  metafile: true,
});
writeFileSync(join(out, "licences.txt"), licences(Object.keys(metafile.inputs)));
for (const name of ["icon.svg", "index.html"]) copyFileSync(join("web", name), join(out, name));
for (const name of readdirSync(out).filter((file) => /\.(js|css|svg|html)$/.test(file))) {
  writeFileSync(join(out, `${name}.gz`), gzipSync(readFileSync(join(out, name)), { level: 9 }));
}
