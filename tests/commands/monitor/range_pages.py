"""Reading the night's page and the pack from their results."""

from lst_cli.reports.range import layout


def part(result, title):
    return next(one for one in result.sections if one.title == title)


def point(result, label):
    return next(one for one in result.points if one.label == label)


def shown(result, title):
    """A section's first table."""
    return part(result, title).exhibits()[0].table


def charts(result):
    trends = [section for section in result.sections if section.title in (layout.TRENDS, layout.OTHER_TRENDS)]
    return [chart for section in trends for chart in section.exhibits()]


def drawn(chart):
    """A chart's values, and the levels of its breach line and of its warning line."""
    return chart.table["#0"], *(list(line.levels) for line in chart.limits)
