"""Makes the cases, seeds and dictionaries of each reader from the project's own files."""

import csv
import io
import json
import re
import shutil
import subprocess
import zipfile
from collections.abc import Iterable
from pathlib import Path
from xml.sax.saxutils import escape

ROOT = Path(__file__).resolve().parent.parent
MODEL = "model.roster"
LARGEST = 6000
"""Bytes in an input. Longer seeds are cut."""

WARD = """horizon 2027-03-24..2027-03-30 zone "Europe/Amsterdam"
skill Nurse, Charge
shift Early 07:00-15:30
shift Late 14:45-23:15
shift Night 23:00-07:15
leave Holiday credits 8h
staff Ada skills Nurse, Charge
staff Bo skills Nurse
"""
RULES = """for everyone {
  require rest() >= 11h
  prefer run(work) in 2..3 cost 3
  prefer hours(work) <= 24h cost 1 per 1h
}
prefer cover(Early) == 1 cost 20
prefer cover(Night) == 1 cost 30
"""
CELLS = {
    "list.csv": "Wishes\nName;Days;Wish;Skills;Weight;Hours;First;At;Span;Free;Firm;Note\n"
    'Ada;Mon-Wed, 5.3.2027;not Night;Nurse Charge;1 200;37,5;46451;7:00 PM;23:00-07:15;Tue;x;"a\nb"'
    "\nZoë;Fri 5 Mar;Early/Night;none;3.0;7h30min;03/05/27;07:00;;zo;nee;\nTotal;;;;4\n",
    "grid.csv": "March\nShift,1,2,3,Notes\n,Mon,Tue,Wed\nEarly,1,2,,x\nNight,1,0,1\nTotal,2,2,1\n",
    "history.csv": "Name,2027-02-27,2027-02-28\nAda,Early (Charge),off\nZoë,,Night\n",
}
SOLUTIONS = (
    '<Roster><Employee ID="Ada"><Assign><Day>0</Day><Shift>Duty</Shift></Assign></Employee></Roster>',
    '<Roster><Employee ID="Ada"><Assign><Day>0</Day><Shift>Round</Shift></Assign></Employee></Roster>',
)
SIGNS = """== <= >= != .. ## \\u{0} \u00a0 \u2028 \ufeff \u0301 ß İ ： − – 0 -1 1099 1100 65536
1000000000 2147483647 4294967296 9223372036854775807 -9223372036854775808 1e+308 NaN
00:00 24:00 02:30B +1 1min 48h 1000h 0000-01-01 9999-12-31 2027-03-28 2027-10-31 sep=;"""
XML = """<mergeCells><mergeCell\xa0ref="A1:B2"/></mergeCells> t="e" t="d" t="b" t="str" s="1"
<f\xa0t="shared"\xa0ref="A1:A3"\xa0si="0">A1</f> date1904="1" state="hidden" XFD1048576
<![CDATA[ ]]> <!-- --> &#10; &#0; &amp; _x000D_"""


class Seeds:
    """The folders `cases`, `seeds/READER` and the files `READER.dict` in one folder."""

    def __init__(self, folder: Path, roster: Path) -> None:
        self.folder, self.roster = folder, roster
        for name in ("cases", "seeds"):
            shutil.rmtree(folder / name, ignore_errors=True)

    def case(self, name: str, files: dict[str, str], copy: str | None = None) -> Path:
        case = self.folder / "cases" / name
        if copy:
            shutil.copytree(ROOT / copy, case)
        case.mkdir(parents=True, exist_ok=True)
        for file, text in files.items():
            (case / file).write_text(text)
        return case

    def run(self, case: Path, command: str) -> None:
        subprocess.run([self.roster, *command.split()], cwd=case, check=True, capture_output=True)

    def add(self, reader: str, path: Path, contents: bytes | None = None, part: str = "") -> None:
        folder = self.folder / "seeds" / reader
        folder.mkdir(parents=True, exist_ok=True)
        head = f"{path.relative_to(self.folder / 'cases')}{part}\n".encode()
        seed = head + (path.read_bytes() if contents is None else contents)
        if len(seed) > LARGEST and b"<sheetData>" in seed:
            seed = (
                seed[: seed.rfind(b"</row>", 0, LARGEST - 40)] + b"</row></sheetData></worksheet>"
            )
        elif len(seed) > LARGEST:
            seed = seed[: seed.rfind(b"\n", 0, LARGEST) + 1]
        (folder / str(len(list(folder.iterdir())))).write_bytes(seed)

    def add_table(self, reader: str, path: Path) -> None:
        self.add(reader, path)
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as workbook:
                for part in workbook.namelist():
                    if not re.search("theme|app|core|Content|sheet[5-9]", part):
                        self.add(reader, path, workbook.read(part), f"!{part}")
        elif path.stat().st_size < LARGEST // 4:
            text = path.read_text()
            self.add(reader, path, text.replace(",", "\t").encode("utf-16"))
            self.add(reader, path, text.replace("\n", "\r\n").encode("cp1252", "replace"))

    def solve(self, case: Path, outputs: str) -> None:
        self.run(case, f"solve {MODEL} --threads 1 --time-limit 3 {outputs}")

    def dictionary(self, reader: str, sources: str, more: str = "") -> None:
        """The short texts in quotes of the reader's own code, and some troublesome ones."""
        texts = (path.read_text() for pattern in sources.split() for path in ROOT.glob(pattern))
        quoted = (word for text in texts for word in re.findall(r'"([^"\s\\]{2,30})"', text))
        added = (
            word.replace("\xa0", " ") if word[1:] else word for word in re.split("[ \n]", more)
        )
        words = sorted({*quoted, *re.split("[ \n]", SIGNS), *added} - {""})
        lines = ('"' + "".join(f"\\x{byte:02x}" for byte in it.encode()) + '"\n' for it in words)
        (self.folder / f"{reader}.dict").write_text("".join(lines))


def found(pattern: str, files: str) -> Iterable[str]:
    for path in sorted(ROOT.glob(files)):
        yield from re.findall(pattern, path.read_text(), re.DOTALL)


def source(seeds: Seeds) -> None:
    case = seeds.case("source", {MODEL: "", **CELLS}, "tests/language")
    folders = ("tests", "stdlib", "examples", "fuzz")
    texts = [it.read_text() for name in folders for it in sorted((ROOT / name).rglob("*.roster"))]
    pieces = [*found(r"```roster\n(.*?)```", "docs/*.md")]
    pieces += found(r'"((?:require|prefer|forbid|avoid|for|let) [^"\\]*)"', "src/check/tests/*.rs")
    texts += (piece if "horizon " in piece else WARD + piece for piece in pieces)
    for text in texts:
        seeds.add("source", case / MODEL, text.encode())
    seeds.dictionary("source", "grammar/*.pest src/lsp/built_in.rs src/check/typing/*.rs")


def workbook(table: Path, frame: Path) -> None:
    """Turns a CSV file into the first sheet of a copy of `frame`, under the same name."""

    def cell(text: str) -> str:
        if text.isdigit():
            return f"<c><v>{text}</v></c>"
        return f'<c t="inlineStr"><is><t>{escape(text)}</t></is></c>'

    text = table.read_text()
    rows = csv.reader(io.StringIO(text), delimiter=";" if text.count(";") > 20 else ",")
    data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
    with zipfile.ZipFile(frame) as old, zipfile.ZipFile(table, "w") as new:
        new.writestr(
            "xl/worksheets/sheet1.xml", f"<worksheet><sheetData>{data}</sheetData></worksheet>"
        )
        for part in ("_rels/.rels", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
            new.writestr(part, old.read(part))


def tables(seeds: Seeds) -> None:
    starter = seeds.case("starter", {})
    seeds.run(starter, "new --month 2027-03")
    shutil.copy(ROOT / "fuzz/models/sheets.roster", starter / MODEL)
    seeds.run(starter, f"check {MODEL}")
    seeds.add_table("tables", starter / "ward.xlsx")
    cases = [seeds.case("cells", {MODEL: (ROOT / "fuzz/models/cells.roster").read_text(), **CELLS})]
    for name in ("bank", "departments", "home-care"):
        cases.append(seeds.case(name, {}, f"examples/{name}"))
        (cases[-1] / f"{name}.roster").rename(cases[-1] / MODEL)
    for case in cases:
        packed = shutil.copytree(case, case.with_name(f"{case.name}-xlsx"))
        for table in sorted(case.glob("*.csv")):
            lines = table.read_text().splitlines(keepends=True)[:30]
            for folder in (case, packed):
                (folder / table.name).write_text("".join(lines))
            workbook(packed / table.name, starter / "ward.xlsx")
            seeds.add_table("tables", table)
            with zipfile.ZipFile(packed / table.name) as book:
                part = book.namelist()[0]
                seeds.add("tables", packed / table.name, book.read(part), f"!{part}")
        seeds.run(case, f"check {MODEL}")
    seeds.add("tables", cases[0] / "history.csv", b"Name,Date,Shift,Skill\nAda,28/2,Early,Charge\n")
    seeds.dictionary("tables", "src/tables/*.rs", XML)


def instances(seeds: Seeds, name: str) -> Path:
    steps = [f"{step // 4 % 24:02}:{step % 4 * 15:02}" for step in range(121)]
    cover = (f"{1 + it // 96},{steps[it]}-{steps[it + 1]},1,0,1\n" for it in range(24, 120))
    head = "SECTION_HORIZON\n1\nSECTION_TASKS\n1\nSECTION_STAFF\n1,360,600\nSECTION_COVER\n"
    [solomon] = found(r'"(TINY\n.*?)"', "tests/cli/solomon.rs")
    files = {"multi-activity.txt": head + "".join(cover), "solomon.txt": solomon}
    return seeds.case(name, files, "tests/cli/data")


def imports(seeds: Seeds) -> None:
    for path in sorted(instances(seeds, "import").iterdir()):
        seeds.add("import", path)
    seeds.dictionary("import", "src/import/**/*.rs", XML + " off work count Mon nrp")


def rosters(seeds: Seeds) -> None:
    models = {it: (ROOT / f"fuzz/models/{it}.roster").read_text() for it in ("duties", "rounds")}
    for name, model in (models | {"ward": WARD + RULES}).items():
        case = seeds.case(name, {MODEL: model})
        seeds.solve(case, "-o a.json -o a.csv -o a.xlsx")
        assignments = json.loads((case / "a.json").read_text())["assignments"]
        short = json.dumps({"format": 1, "assignments": assignments[:4]}, separators=(",", ":"))
        seeds.add("rosters", case / "a.json", short.encode())
        for solution in SOLUTIONS:
            seeds.add("rosters", case / "a.json", solution.encode())
        for file in ("a.csv", "a.xlsx"):
            seeds.add_table("rosters", case / file)
    for name, files in {
        "nrp": "nrp.txt",
        "inrc1": "inrc1.xml",
        "inrc2": "scenario.txt history.txt week.txt",
        "multi-activity": "multi-activity.txt",
    }.items():
        case = instances(seeds, name)
        seeds.run(case, f"import {name} {files} -o {MODEL}")
        seeds.solve(case, f"--format {name} -o own")
        seeds.add("rosters", case / ("own/sol-week0.txt" if name == "inrc2" else "own"))
    seeds.dictionary("rosters", "src/tables/*.rs src/import/**/*.rs", XML + ' null "visit":1')


def proofs(seeds: Seeds) -> None:
    week = (ROOT / "tests/formats/proof-1/week.roster").read_text()
    for name, model, limit in (
        ("tree", week, ""),
        ("root", week, "--node-limit 1"),
        ("skills", WARD + RULES + "prefer cover(work as Charge) >= 1 cost 7\n", ""),
        ("none", week.replace("prefer cover(Day) == 1 cost 20", "require cover(Day) == 2"), ""),
    ):
        case = seeds.case(f"proof-{name}", {MODEL: model})
        command = [str(seeds.roster), "solve", MODEL, "--proof", "a.proof", *limit.split()]
        subprocess.run([*command, "--threads", "1"], cwd=case, check=False, capture_output=True)
        seeds.add("proofs", case / "a.proof")
    for name in ("duties", "rounds"):
        model = (ROOT / f"fuzz/models/{name}.roster").read_text()
        case = seeds.case(f"checkpoint-{name}", {MODEL: model})
        seeds.solve(case, "--checkpoint a.tree")
        seeds.add("proofs", case / "a.tree")
    seeds.dictionary("proofs", "tests/formats/proof-1/*.proof src/proof/*.rs", "null true false")


READERS = {
    "source": source,
    "tables": tables,
    "rosters": rosters,
    "import": imports,
    "proofs": proofs,
}
