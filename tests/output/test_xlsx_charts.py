import io
import re
import zipfile

import openpyxl

import lst_cli
from lst_cli.output import render
from tests.helpers import fund, held


def test_a_workbook_opens_on_the_verdict_and_its_chart_has_the_limit_and_a_format():
    path = fund(held("A", 1000, 20), name="A & B", limits=[{"metric": "rcr", "breach": 1.25}])
    data = b"".join(render(lst_cli.report(path, scenario=["baseline", "mild"]), "xlsx"))
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book.sheetnames[0] == "Report" and book["Report"]["A3"].value == "The fund is in breach of its limits"
    assert [row[:3] for row in book["Chart data"].values][1:3] == [
        ("scenario", "coverage", "Limit"),
        ("baseline: fails", 0.5, 1.25),
    ]
    chart = zipfile.ZipFile(io.BytesIO(data)).read("xl/charts/chart1.xml").decode()
    line, axis = (re.search(f"<c:{tag}>.*</c:{tag}>", chart)[0] for tag in ("lineChart", "valAx"))
    assert "'Chart data'!$C$3:$C$4" in line
    assert 'formatCode="0.00" sourceLinked="0"' in axis and '<c:min val="0"/>' in axis
