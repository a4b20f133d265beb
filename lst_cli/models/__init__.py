"""The file formats as pydantic models, and the typed scalars that files and options share."""
