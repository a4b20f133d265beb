"""The colours of charts, the same on a page and in a workbook. Red and amber are kept for limits."""

SERIES = ("#1f5fa8", "#6fb1c9", "#5b4a9e", "#2e8b6a", "#8a6d4b", "#7b8494")
LIMITS = {"breach": "#b3261e", "warn": "#b26a00"}
REFERENCE = "#111827"
