import pytest

import lst_cli
from tests.helpers import read, write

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


def test_an_nport_filing():
    result = read(FILING, "filing.xml")
    assert [tuple(row.values())[:3] for row in result.tables["positions"]] == [
        ("123456AA1", "sovereign", 910),
        ("SH", "equity", -50),
        ("Future", "derivative", -10),
        ("CASH", "cash", 150),
    ]
    assert (result.summary["net_assets"], result.summary["as_of"], result.parameters["fund"]) == (
        1000,
        "2026-03-31",
        "A Fund",
    )
    shocks = write(
        "s.yaml",
        "shocks: [{where: {asset_class: derivative}, price_change: -10%}, {where: {segment: municipal}, "
        "price_change: -10%}]",
    )
    assert lst_cli.rcr("filing.xml", scenario=shocks).summary["net_assets"] == pytest.approx(1000 + 40 - 91)
