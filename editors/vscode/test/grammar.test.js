// The highlighting, through the tokenizer that VS Code uses, and against the compiler's own words.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const project = path.join(__dirname, "../../..");
const read = (file) => fs.readFileSync(path.join(project, file), "utf8");
const source = JSON.parse(read("editors/vscode/syntaxes/roster.tmLanguage.json"));

const onigLib = oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma);
const grammar = new textmate.Registry({ onigLib, loadGrammar: async () => structuredClone(source) }).loadGrammar("source.roster");

/** Each piece of a line that has a scope, as `text:scope`. Nothing may reach into the next line. */
async function pieces(line) {
  const { tokens, ruleStack } = (await grammar).tokenizeLine(line, textmate.INITIAL);
  assert.equal(ruleStack.depth, 1, line);
  const scoped = tokens.filter((token) => token.scopes.length > 1);
  return scoped.map((it) => `${line.slice(it.startIndex, it.endIndex)}:${it.scopes.at(-1).split(".", 2).join(".")}`);
}

const all = (text, pattern) => [...new Set([...text.matchAll(pattern)].map((match) => match[1]))].sort();
const listed = (...rules) => all(rules.map((rule) => source.repository[rule].match).join(), /(?<![\\\w])([A-Za-z_]{2,})/g);

test("the keywords are those of the parser's grammar", () => {
  const rules = read("grammar/roster.pest").replace(/^\/\/.*/gm, "");
  assert.deepEqual(listed("statement", "period", "clause").filter((word) => word !== "weeks"), all(rules, /"([a-z]{2,})"/g));
});

test("every statement's first word is highlighted", async () => {
  const words = all(read("src/syntax/expected.rs").split("];")[0], /\(\s*"([a-z]+)",/g);
  assert.ok(words.length > 20);
  for (const word of words) assert.deepEqual(await pieces(`  ${word} `), [`${word}:keyword.control`]);
});

test("the constants and types are those of the checker", () => {
  assert.deepEqual(listed("constant"), all(read("src/check/functions.rs"), /\("(\w+)", Constant::/g));
  assert.deepEqual(listed("type"), all(read("src/check/types.rs"), /\("(\w+)", Type::/g));
});

test("words are told apart by where they stand", async () => {
  const cases = {
    "prefer run(work) in 3..5 per weekend on weekend cost 7.5h":
      "prefer:keyword.control, run:entity.name, work:constant.language, in:keyword.other, 3:constant.numeric, ..:keyword.operator, 5:constant.numeric, per weekend:keyword.other, on:keyword.other, weekend:constant.language, cost:keyword.other, 7.5h:constant.numeric",
    "rule r(shift: Shifts, cost: Int) { forbid p.off }":
      "rule:keyword.control, r:entity.name, shift:variable.parameter, Shifts:support.type, cost:variable.parameter, Int:support.type, forbid:keyword.control, off:variable.other",
    "  skills: Skills,": "skills:variable.parameter, Skills:support.type",
    "shift Zoëon 23:00-07:15 # if":
      "shift:keyword.control, 23:00:constant.numeric, -:keyword.operator, 07:15:constant.numeric, # if:comment.line",
    'staff "a\\"#" from 2027-03-01':
      'staff:keyword.control, ":string.quoted, a:string.quoted, \\":constant.character, #:string.quoted, ":string.quoted, from:keyword.other, 2027-03-01:constant.numeric',
    "shift T { works 4h every 1h breaks 30min; open 08:00-20:00 }":
      "shift:keyword.control, works:keyword.control, 4h:constant.numeric, every:keyword.other, 1h:constant.numeric, breaks:keyword.other, 30min:constant.numeric, open:keyword.control, 08:00:constant.numeric, -:keyword.operator, 20:00:constant.numeric",
    "pool P up to 9": "pool:keyword.control, up:keyword.other, to:keyword.other, 9:constant.numeric",
    "  starts: Weekday,": "starts:variable.parameter, Weekday:support.type",
    '"open': '":string.quoted, open:string.quoted',
  };
  for (const [line, expected] of Object.entries(cases)) assert.equal((await pieces(line)).join(", "), expected);
});

test("every line of the standard library and the examples is tokenized", async () => {
  const files = ["stdlib", "examples"].flatMap((folder) =>
    fs.readdirSync(path.join(project, folder), { recursive: true }).map((name) => path.join(folder, name)),
  );
  const lines = files.filter((file) => file.endsWith(".roster")).flatMap((file) => read(file).split("\n"));
  assert.ok(lines.length > 100);
  for (const line of lines) {
    const found = await pieces(line);
    if (/^\s*(require|prefer|apply) /.test(line)) assert.match(found[0], /keyword\.control$/, line);
  }
});
