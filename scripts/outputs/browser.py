"""The page, as headless Chromium reads, draws and prints it."""

import os
import subprocess
import tempfile
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path

import pypdf
from samples import Sample, equal

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
A4_LANDSCAPE = (297, 210)
MILLIMETRES_IN_A_POINT = 25.4 / 72


def run(chromium: str, folder: Path, *flags: str) -> str:
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    page = (folder / "plan.html").as_uri()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [chromium, *FLAGS, *as_root, f"--user-data-dir={profile}", *flags, page]
        return subprocess.run(command, capture_output=True, check=True, timeout=300).stdout.decode()


@dataclass
class Row:
    name: str = ""
    tooltips: list[str] = field(default_factory=list)


class Document(HTMLParser):
    """The elements of a page, what they refer to, and the rows of its grid."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.attributes: list[tuple[str, str]] = []
        self.rows: list[Row] = []
        self.row: Row | None = None
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self.tags.add(tag)
        self.attributes += given.items()
        if tag == "tr":
            self.row = Row() if given.get("class") in ("person", "ward") else None
            self.rows += [self.row] if self.row else []
        elif tag == "td" and self.row and given.get("class") != "total":
            self.row.tooltips.append(given.get("title", ""))

    def handle_data(self, data: str) -> None:
        if self.row and not self.row.tooltips:
            self.row.name += data


def read_page(chromium: str, folder: Path) -> Document:
    """The page, which must keep every name as text and need no other file."""
    picture = f"--screenshot={folder / 'plan.png'}"
    page = Document(run(chromium, folder, "--dump-dom", picture, "--window-size=1400,2000"))
    equal(page.tags & {"b", "i", "u", "r", "script", "link", "img"}, set(), "elements from names")
    known = {f"#{value}" for name, value in page.attributes if name == "id"}
    links = {value for name, value in page.attributes if name in ("href", "src")}
    equal(links - known, set(), "links that lead off the page")
    equal([name for name, _ in page.attributes if name.startswith("on")], [], "event handlers")
    return page


def check_page(chromium: str, sample: Sample) -> None:
    page = read_page(chromium, sample.folder)
    rows = {row.name: row.tooltips for row in page.rows}
    equal(list(rows), [*sample.names, "Team rules"], "the grid's rows")
    for name, day in sample.cells:
        shown = rows[name][sample.dates.index(day)].split("\n")[0]
        equal(shown, sample.text(name, day), f"the cell of {name} on {day}")
    for it in sample.result["violations"]:
        words = f"{it['rule']}: {it['detail']} ({it['file']}:{it['line']})"
        bare = [day for day in it["days"] if words not in rows[it["staff"] or "Team rules"][day]]
        equal(bare, [], f"days that do not show `{words}`")


def check_print(chromium: str, sample: Sample, blocks: int) -> None:
    """Each block of days takes one page, with everyone, the cover and the legend on it."""
    path = sample.folder / "plan.pdf"
    run(chromium, sample.folder, "--no-pdf-header-footer", f"--print-to-pdf={path}")
    pages = pypdf.PdfReader(path).pages
    for number, page in enumerate(pages[:blocks], 1):
        box = page.mediabox
        size = tuple(round(side * MILLIMETRES_IN_A_POINT) for side in (box.width, box.height))
        equal(size, A4_LANDSCAPE, "the size of a page")
        text = "".join(page.extract_text().split())
        wanted = [*sample.names, "Early as Charge", "23:00–07:15"]
        equal([it for it in wanted if it.replace(" ", "") not in text], [], f"not on page {number}")
    equal("StaffName" in "".join(pages[blocks].extract_text().split()), True, "totals come next")
