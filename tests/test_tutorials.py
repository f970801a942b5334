"""The tutorials, followed to the letter."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

DOCS = Path(__file__).parents[1] / "docs"


@pytest.mark.parametrize(("page", "results"), [("tutorial.md", "plan/report.html"), ("inicio.md", "legend.csv")])
def test_every_command_works(run, tmp_path, page, results):
    blocks = re.findall(r"(?s)(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"))
    for file_name, kind, text in blocks:
        if kind != "sh":
            (tmp_path / file_name).write_text(text, encoding="utf-8")
            continue
        for line in text.splitlines():
            code, _, complaint = run(*shlex.split(line)[1:])
            assert code == 0, (line, complaint)
    assert (tmp_path / results).stat().st_size


def test_the_python_page_works(demo_folder, tmp_path, monkeypatch):
    shutil.copytree(demo_folder, tmp_path / "demo", ignore=shutil.ignore_patterns("out"))
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"(?s)```python\n(.*?)```", (DOCS / "python.md").read_text(encoding="utf-8")):
        exec(block, names)
    whole, fewer = names["comparison"]["plans"]
    assert (whole["folder"], fewer["folder"]) == ("Llanura", "Larger drains")
    assert 0 < fewer["drain_length_m"] < whole["drain_length_m"]
    assert "Larger drains" in (tmp_path / "chosen/report.html").read_text(encoding="utf-8")


def test_every_link_of_the_manual_leads_somewhere():
    for page in [DOCS.parent / "README.md", *DOCS.glob("*.md")]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)", page.read_text(encoding="utf-8")):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
                anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
                assert anchor in anchors, (page.name, target, anchor)
