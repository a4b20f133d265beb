"""The mathematics, on numpy arrays. It knows fractions, trading days and one currency; no files, no text."""
