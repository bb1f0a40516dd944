import re
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest
from typer.testing import CliRunner

from tests.builders import instance, plan, request, truck
from tests.formats.samples import DAWN_S
from ttcrp import InputError, read_instance, read_solution, validate, write_plan
from ttcrp.cli import app
from ttcrp.formats.notes import InputWarning
from ttcrp.problem import DRIVING_PRESETS

LABELS = {"Số cont": "MSKU8889712", "booking": "HPH09076035", "Ghi chú": "=gọi trước"}
LONG_HAUL = instance(
    request("R1", size=40, weight_kg=26_500, line="ONE", labels=LABELS),
    request("R2", delivery=(0, 1), labels={"booking": "LEFT-OUT"}),
    trucks=[replace(truck("15C-123.45", since=DAWN_S), labels={"Lái xe": "Hùng"})],
    drives_s={("P1", "W1"): 11 * 3600},
    driving_limits=DRIVING_PRESETS["vietnam"],
)
PLAN = plan("15C-123.45: take M1, pickup R1, delivery R1, return")
needs_libreoffice = pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice"
)


@pytest.fixture
def workbook(tmp_path):
    write_plan(LONG_HAUL, PLAN, tmp_path / "plan.xlsx", language="vi")
    return tmp_path / "plan.xlsx"


def text_of(sheet):
    return "\n".join("|".join(str(cell) for cell in row if cell) for row in sheet.values)


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


@pytest.mark.parametrize(
    ("language", "words"),
    [
        (
            "en",
            ("Friday 14 June 2019", "Break, 15 min", "Rest, 12 h", "40ft full, 26.5\u00a0t, ONE"),
        ),
        ("vi", ("Thứ sáu, 14/06/2019", "Nghỉ giải lao 15 phút", "Nghỉ dài 12 giờ", "Lấy moóc M1")),
    ],
)
def test_a_driver_reads_numbers_and_rests_in_either_language(tmp_path, language, words):
    write_plan(LONG_HAUL, PLAN, tmp_path / "plan.xlsx", language=language)
    text = text_of(openpyxl.load_workbook(tmp_path / "plan.xlsx")["15C-123.45"])
    for word in (*words, "Lái xe: Hùng", "|MSKU8889712|HPH09076035|", "Ghi chú: =gọi trước"):
        assert word in text


def test_labels_reach_every_sheet_and_the_table_of_stops(workbook):
    summary, stops, unserved = map(text_of, openpyxl.load_workbook(workbook).worksheets[:3])
    write_plan(LONG_HAUL, PLAN, table := workbook.with_suffix(".csv"))
    assert ("Hùng" in summary, "LEFT-OUT" in unserved) == (True, True)
    for text in (stops, table.read_text("utf-8")):
        assert all(label in text for label in ("Hùng", *LABELS.values()))


def test_the_export_reads_back_with_its_pauses(workbook):
    verdict = validate(LONG_HAUL, read_solution(workbook, LONG_HAUL))
    assert verdict.solution == validate(LONG_HAUL, PLAN).solution
    assert any(stop.pauses_s for stop in verdict.solution.routes[0].stops)


def test_an_edit_on_a_sheet_of_one_driver_is_reported(workbook):
    edit(workbook, lambda book: book["15C-123.45"].cell(6, 4, "Elsewhere"))
    with pytest.raises(InputError, match=r"sheet '15C-123.45', row 6: .*Elsewhere"):
        read_solution(workbook, LONG_HAUL)


def test_an_edit_among_all_stops_is_read_and_outdates_the_other_sheets(workbook):
    edit(workbook, lambda book: book["All stops"].delete_rows(4, 2))
    with pytest.warns(InputWarning, match="out of date"):
        assert len(read_solution(workbook, LONG_HAUL).routes[0].stops) == 4


@needs_libreoffice
def test_a_sheet_prints_on_a4_at_9_points_or_more(workbook):
    folder = workbook.parent
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", workbook]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    boxes = subprocess.check_output(["pdftotext", "-bbox", "plan.pdf", "-"], cwd=folder).decode()
    page = boxes.split("<page ")[-1]
    assert re.match(r'width="841\.\d+" height="595\.', page)
    assert "MSKU8889712" in page
    heights = [float(b) - float(a) for a, b in re.findall(r'yMin="(.+?)".*?yMax="(.+?)"', page)]
    assert min(heights) >= 9 * 1.17  # a word's box is up to 1.17 times its font's size


def test_plan_goes_from_orders_to_sheets_in_one_step(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in ("orders template --language vi", "plan orders.xlsx -o out --iterations 50"):
        assert CliRunner().invoke(app, line.split(), catch_exceptions=False).exit_code == 0
    week = read_instance("out/instance.json")
    for name in ("out/plan.json", "out/plan.xlsx"):
        verdict = validate(week, read_solution(name, week))
        assert (verdict.valid, verdict.unserved) == (True, 0)
    assert openpyxl.load_workbook("out/plan.xlsx").sheetnames[0] == "Tổng hợp"
    assert "R5" in (tmp_path / "out/report.html").read_text("utf-8")
    with pytest.raises(InputError, match="also an input"):
        CliRunner().invoke(app, ["plan", "out/plan.xlsx", "-o", "out"], catch_exceptions=False)
