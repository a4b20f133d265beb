"""What a caller asks of the table reader."""

from dataclasses import dataclass, replace
from typing import Any

from lst_cli.core.errors import suggest
from lst_cli.models.tables import TableFile
from lst_cli.readers.source import Source
from lst_cli.readers.tables.header import TableKind
from lst_cli.readers.tables.header_search import HeaderSearch
from lst_cli.readers.vocabulary import Vocabulary

_ALIASES = {"close": "price", "volume": "daily_volume", "value": "market_value", "adj_close": "adjusted_close"}


@dataclass(frozen=True)
class TableRequest:
    """One kind of table, from one file."""

    source: Source
    kind: TableKind
    options: TableFile
    names: Vocabulary
    where: str  # where the user can put options, for messages
    currency: str = ""  # the fund's, if known
    dated: bool = False  # the date is known already, so the title's is not needed

    @property
    def mapped(self) -> tuple[tuple[str, str], ...]:
        """The user's own (field, header) pairs."""
        fields = self.kind.fields
        given = self.options.columns.items()
        pairs = tuple((name if name in fields else _ALIASES.get(name, name), header) for name, header in given)
        for name, _ in pairs:
            if name not in fields:
                message = f"`columns` names {name}, which is no field of {self.kind.what}"
                raise self.source.error(message, hint=suggest(name, fields))
        return pairs

    def with_options(self, **options: Any) -> "TableRequest":
        """The same request, as if the user had given these options too."""
        return replace(self, options=self.options.model_copy(update=options))

    @property
    def search(self) -> HeaderSearch:
        """The search for its header."""
        return HeaderSearch(self.kind, self.names, self.mapped, self.currency)
