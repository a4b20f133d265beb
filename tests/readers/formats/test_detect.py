import io
import random
import zipfile
from pathlib import Path

import pytest

import lst_cli
from tests.helpers import column, read, refusal, write, xlsx

ROWS = [["Name", "Value"], ["Société", 1.234], ["Beta", 1000]]


FILING = """
<?xml version="1.0"?><edgarSubmission xmlns="http://www.sec.gov/edgar/nport"><formData>
<genInfo><seriesName>A Fund</seriesName><repPdDate>2026-03-31</repPdDate></genInfo>
<fundInfo><netAssets>1000</netAssets><cshNotRptdInCorD>150</cshNotRptdInCorD></fundInfo><invstOrSecs>
<invstOrSec><title>Town 5%</title><cusip>123456AA1</cusip><balance>900</balance><units>PA</units><valUSD>910</valUSD>
<assetCat>DBT</assetCat><issuerCat>MUN</issuerCat><debtSec><maturityDt>2030-01-01</maturityDt></debtSec></invstOrSec>
<invstOrSec><title>Short</title><cusip>N/A</cusip><identifiers><ticker value="SH"/></identifiers><balance>5</balance>
<units>NS</units><valUSD>50</valUSD><payoffProfile>Short</payoffProfile><assetCat>EC</assetCat></invstOrSec>
<invstOrSec><title>Future</title><cusip>000000000</cusip><valUSD>-10</valUSD><assetCat>DE</assetCat><derivativeInfo>
<futrDeriv><payOffProf>Short</payOffProf><descRefInstrmnt><identifiers><isin value="US0000000001"/></identifiers>
</descRefInstrmnt><notionalAmt>400</notionalAmt><curCd>USD</curCd></futrDeriv></derivativeInfo></invstOrSec>
</invstOrSecs></formData></edgarSubmission>"""


def ods(rows, extra=""):
    def cell(value):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="S">{body}{extra}</table:table>'
        archive.writestr(
            "content.xml",
            "<office:document-content "
            f"{spaces}><office:body><office:spreadsheet>{table}</office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


def xml_spreadsheet(rows):
    cells = [
        "".join(
            f'<ss:Cell><ss:Data ss:Type="{"String" if isinstance(cell, str) else "Number"}">{cell}</ss:Data></ss:Cell>'
            for cell in row
        )
        for row in rows
    ]
    body = "".join(f"<ss:Row>{row}</ss:Row>" for row in cells)
    return (
        '<?xml version="1.0"?><ss:Workbook xmlns:ss="x"><ss:Worksheet ss:Name="S & '
        f'P"><ss:Table>{body}</ss:Table></ss:Worksheet></ss:Workbook>'
    )


FILES = {
    "comma": "Name,Value\nSociété,1.234\nBeta,1000\n".encode(),
    "semicolon, cp1252": "Name;Value\r\nSociété;1,234\r\nBeta;1.000,00\r\n".encode("cp1252"),
    "tab, UTF-16": "Name\tValue\r\nSociété\t1.2340\r\nBeta\t1000\r\n".encode("utf-16"),
    "bar, BOM, old Mac": "Name|Value\rSociété|1.234\rBeta|1000.0".encode("utf-8-sig"),
    "xlsx": xlsx({"S": ROWS}, 3, 2),
    "xls": Path(__file__).with_name("two-rows.xls").read_bytes(),
    "ods": ods(
        ROWS,
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
        'table:number-columns-repeated="1024"/></table:table-row>',
    ),
    "XML spreadsheet": xml_spreadsheet(ROWS).encode(),
    "HTML": b"<html><table><tr><th>Name<th>Value<tr><td>Soci&eac"
    b"ute;t&eacute;<td>1.234<tr><td><b>Beta</b><td>1,000.00</table>",
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_content_decides_the_format_whatever_the_suffix(content):
    result = read(content, "download.xls")
    assert (column(result, "id"), column(result, "market_value")) == (["Société", "Beta"], [1.234, 1000])


def too_large_unpacked():
    data = bytearray(FILES["xlsx"])
    size = data.index(b"PK\x01\x02") + 24
    data[size : size + 4] = (2**31).to_bytes(4, "little")
    return bytes(data)


REFUSED = {
    "spans 1,000,001 rows": xlsx({"S": {0: ROWS[0], 1: ROWS[1], 1_000_000: [""] * 999 + [1]}}),
    "50,000,000 cells": ods(
        ROWS,
        '<table:table-row table:number-rows-repeated="900000"><table:table-cell table:number-columns-repeated="900" '
        'office:value-type="float" office:value="1"/></table:table-row>',
    ),
    "unpacks to more than the limit of 1 GB": too_large_unpacked(),
    "cut off, damaged": FILES["xlsx"][:900],
    "can't be read as a workbook": FILES["xls"][:700],
    "not well-formed": FILING[:700],
    "DTD": '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><edgarSubmission>&b;</edgarSubmission>',
    "not an N-PORT or N-MFP filing": "<?xml version='1.0'?><other/>",
    "line 5, valUSD": FILING.replace("910", "lots"),
    "nested deeper": "<edgarSubmission>" + "<a>" * 1000,
    "line longer": "id,value\n" + "x" * 5_000_000,
}


@pytest.mark.parametrize("fault", REFUSED)
def test_refusals(fault):
    found = refusal(read, REFUSED[fault], "book.xlsx")
    assert found.startswith("book.xlsx") and fault in found


def test_a_file_over_the_limit_is_refused_unread():
    with Path("h.csv").open("wb") as stream:
        stream.truncate(1_000_000_001)
    assert "limit of 1 GB" in refusal(lst_cli.validate, "h.csv")


SEEDS = {
    "h.csv": b'A Fund\nAs of 30/06/2026\n\nTicker,Name,Class,Quantity,Price,Value,Weight (%),Maturity\nA,"One, '
    b'Inc",Equity,10,2.5,"$25.00",25,\nB,Two,Bond,75,100,75,75,2030-01-01\nTotal,,,,,100,100,\n',
    "p.csv": b"Ticker;Date;Close;Adj Close;Volume\nA;2026-06-29;2,5;2,4;100\nA;2026-06-30;2,6;2,6;0\n",
    "f.yaml": b"holdings: {file: h.csv, scale: 1}\nmarket_data: [p.csv]\nfx_rates: {GBP: 1.2}\nassumptions:\n  - &a "
    b"{where: {rating: {min: BBB}}, turnover: 1%}\npositions: [{id: c, weight: 0, market_value: 5}]\n",
    "n.xml": FILING.encode(),
    "s.xml": FILES["XML spreadsheet"],
}


JUNK = [
    b"",
    b",",
    b";",
    b'"',
    b"\n",
    b"-",
    b"%",
    b"(",
    b"0",
    b"1e308",
    b"1e-320",
    b"Total",
    b"0001-01-01",
    b"\xff",
    b"\x00",
    b"[",
    b"*a",
    b"<",
    b"&",
    b": ",
    "٣²".encode(),
]


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_gives_an_answer_or_an_input_error(name):
    chance, outcomes = random.Random(name), set()
    for other, content in SEEDS.items():
        write(other, content)
    for _ in range(400):
        data = bytearray(SEEDS[name])
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(data))
            data[start : start + chance.choice([0, 1, 4, 10])] = chance.choice(JUNK)
        write(name, bytes(data))
        try:
            outcomes.add(lst_cli.rcr("f.yaml" if name == "p.csv" else name).summary["rcr"] >= 0)
        except lst_cli.InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}
