"""No figure differs between two sections of a fund's page. The figures are read off the page, as a person has them."""

import html
import re
from collections import Counter, defaultdict
from typing import NamedTuple

import yaml

import lst_cli
from lst_cli.output import render
from tests.helpers import SAMPLES, cash, fund, held, write
from tests.limits.remedies.test_search import SCENARIO, random_fund

# Each way in which a page words one thing. `#` is the figure, and `~` another.
WORDINGS = {
    "coverage": (
        "[Cc]overage is #",
        r"Coverage \(raised over owed\) #",
        r"\(its own\): [a-z ]+ #",
        "coverage # at least",
    ),
    "raised": ("the fund raises #", "Raised by then #"),
    "owed": ("and owes #", "= Owed #"),
    "short": ("so it is # short", "Short #"),
    "missed": (r"is # short \(", "Largest missed payment #"),
    "missed share": (r"short \(# of net", "ayments of # of net assets are missed", "largest missed payment # at most"),
    "redemption": ("nvestors redeem #", "investors ask for #", r"policy: \S+ # within", r"that it bears \S+ #"),
    "paid to leavers": ("Leavers get #", "Redemptions in cash #"),
    "due day": ("due within # days", r"policy: \S+ ~ within # days", "can pay [^:]*? within # days"),
    "payable": ("a redemption of up to #", "the fund can pay # in time", r"that it bears \S+ ~ #"),
    "fall in net assets": ("et assets fall by #", "moves net assets by -#"),
    "without data": (r"# of (?:net assets|the fund's holdings) has no liquidity data",),
    "estimated": (r"he capacity of # of [^.]*? is (?:assumed|an assumption)", "# of [a-z' ]+ sells as fast as estim"),
}
_FIGURE = r"(?:[A-Z]{3} )?(?P<digits>\d[\d,]*(?:\.\d+)?)(?P<scale>%| m\b| bn\b)?"
_SCALES = {None: 1, "%": 0.01, " m": 1e6, " bn": 1e9}


class Mention(NamedTuple):
    section: int
    words: str
    low: float  # of what rounds to it
    high: float


def mentions(page):
    found = defaultdict(list)
    for number, markup in enumerate(page.split("<body>")[1].split("<h2>")):
        text = " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())
        text = re.sub(r"Then under .*?\. ", "", text)  # that is the fund after a remedy
        for thing, wordings in WORDINGS.items():
            for wording in wordings:
                for match in re.finditer(wording.replace("~", r"[\d.]+%").replace("#", _FIGURE), text):
                    value, scale = float(match["digits"].replace(",", "")), _SCALES[match["scale"]]
                    half = 0.50001 * 10 ** -len(match["digits"].partition(".")[2])
                    found[thing].append(Mention(number, match[0], (value - half) * scale, (value + half) * scale))
    return found


def differences(page):
    return {
        thing: [mention.words for mention in told]
        for thing, told in mentions(page).items()
        if max(mention.low for mention in told) > min(mention.high for mention in told)
    }


def page_of(path, scenario):
    return b"".join(render(lst_cli.report(path, scenario=scenario), "html")).decode()


def pages():
    for name, scenario in (("gilts", "uk-ldi-2022"), ("gilts", "mild"), ("credit", "severe"), ("feeder", "baseline")):
        yield page_of(SAMPLES / f"{name}.yaml", scenario)
    bonds = [held(name, value, asset_class="corporate", duration=4) for name, value in (("A", 7e8), ("B", 6e8))]
    for assumptions in ([], ["estimated"]):  # with more than its net assets lacking volumes
        path = fund(*bonds, held("C", 1e8, 1e7), cash(-4e8, "LOAN"), assumptions=assumptions)
        yield from (page_of(path, scenario) for scenario in ("baseline", "severe"))
    for seed in range(8):
        terms = random_fund(seed, with_derivatives=seed % 2)
        yield page_of(write("f.yaml", yaml.safe_dump(terms)), write("s.yaml", SCENARIO))


def test_each_thing_has_one_figure_on_a_page():
    compared = Counter()
    for page in pages():
        assert differences(page) == {}
        compared.update(thing for thing, told in mentions(page).items() if len({one.section for one in told}) > 1)
    assert set(compared) == set(WORDINGS)


def test_a_figure_that_is_off_in_its_last_digit_is_found():
    page = page_of(SAMPLES / "gilts.yaml", "uk-ldi-2022")
    assert list(differences(page.replace("35.9 m short", "36.0 m short", 1))) == ["missed"]
