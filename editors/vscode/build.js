// Bundles the extension into one file, and gathers the licences of all that went into it.
const fs = require("node:fs");
const path = require("node:path");

const { metafile } = require("esbuild").buildSync({
  entryPoints: ["src/extension.js"],
  outfile: "out/extension.js",
  bundle: true,
  minify: true,
  sourcemap: true,
  sourcesContent: false,
  platform: "node",
  target: "node18",
  external: ["vscode"],
  metafile: true,
});

const packages = Object.keys(metafile.inputs).flatMap((file) => file.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
const bundled = [...new Set(packages)].sort().map((folder) => {
  const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `It includes ${path.basename(folder)}:\n\n${fs.readFileSync(path.join(folder, licence), "utf8")}`;
});
const own = ["MIT", "APACHE"].map((name) => fs.readFileSync(`../../LICENSE-${name}`, "utf8"));
const opening = "This extension is under either of the next two licences, as you choose.\n";
fs.writeFileSync("LICENSE.txt", [opening, ...own, ...bundled].join("\n----\n\n"));
