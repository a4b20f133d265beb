# The words around a table, in English, German, French, Italian, Spanish and Dutch.
totals:
  total: [Total, Totals, Subtotal, Sum, Summe, Zwischensumme, Gesamt, Insgesamt, Sous-total, Totaux, Totale,
          Subtotale, Suma, Totales, Totaal, Subtotaal]
  grand: [Grand Total, Overall Total, Gesamtsumme, Gesamtergebnis, Total général, Totale generale,
          Totale complessivo, Suma total, Eindtotaal, Totaal generaal]
  net_assets: [Net Assets, Total Net Assets, Net Asset Value, Fund Net Assets, Net Assets of Fund, Fondsvermögen,
               Nettovermögen, Nettofondsvermögen, Nettoinventarwert, Actif net, Actifs nets, Total actif net,
               Total de l'actif net, Patrimonio netto, Totale patrimonio netto, Attivo netto, Asset netti,
               Valore complessivo netto, Patrimonio neto, Patrimonio total,
               Total patrimonio, Fondsvermogen, Nettovermogen]
  maybe: [NAV, Portfolio, Portfolio of Investments, Trailer, Gesamtwert, Somme, Carried forward, Brought forward,
          Übertrag]  # totals only if they add up
# What may follow a word for total without naming a company, beside the names of classes.
totalled: [Portfolio, Fund, Assets, Investments, Holdings, Positions, Securities, Market Value, Value, Portefeuille,
           Portafoglio, Fondo, Titoli, Attività, Investimenti, Accounts, Cartera, Wertpapiere, Wertpapiervermögen, Beleggingen]
# Labels of lines under a table that carry a number but are no holding.
remarks: [Number of Holdings, Number of Positions, Number of Securities, Number of Rows, Number of Records, Count,
          Rows, Row Count, Records, Record Count, Page, Shares Outstanding, Units Outstanding, NAV, NAV per Share,
          NAV per Unit, Generated, Exported, Printed, Source, Average, Anzahl Positionen, Anteilwert, Seite, Quelle,
          Nombre de lignes, Valeur liquidative, Pagina, Fonte, Valore quota, Fuente, Valor liquidativo, Bron,
          Numero di titoli, Numero di posizioni, Umlaufende Anteile]
as_of: [as of, as at, as on, holdings date, valuation date, position date, portfolio date, per, Stand, Stichtag, zum,
        au, en date du, al, alla data, data di riferimento, a fecha, a fecha de, op, peildatum]
not_as_of: [inception, launch, launched, printed, generated, created, exported, downloaded, download, run date,
            maturity, Auflage, Auflegung, Auflagedatum, Auflegungsdatum, erstellt, gedruckt, lancement, création,
            édité, imprimé, lancio, avvio, stampato, generato, lanzamiento, constitución, generado, introductie, introductiedatum,
            oprichting, aangemaakt]
# Headers that are a value only where nothing better is: Amount may be a quantity, and Valor a security number.
vague: [Amount, Balance, Betrag, Montant, Importo, Importe, Bedrag, Valor, Valeur]
# Headers that are weights only if their figures go with the values: % may be a return.
vague_weights: ["%", Anteil, Allocation]
# A title line with one of these is about the fund's size, so its scale is not the table's.
size: [AUM, fund size, net assets, assets under management, Fondsvolumen, Fondsvermögen, verwaltetes Vermögen, encours,
       actif net, actifs sous gestion, actif géré, patrimonio, attivi in gestione, asset netti, attivo netto,
       masse gestite, activos netos, activos bajo gestión, fondsvermogen, fondsomvang, beheerd vermogen]
# With one of these, a title line is about a share class, a unit or something else, and not about the whole fund.
not_the_fund: [class, per, pro, par, por, average, firm, strategy, index, benchmark, "%", Anteil, Anteilsklasse, part,
               classe, quota, clase, aandelenklasse]
fund_name: [Fund, Fund Name, Scheme, Scheme Name, Name of the Scheme, Portfolio, Portfolio Name, Sub-Fund, Fonds,
            Fondsname, Teilfonds, Nom du fonds, Compartiment, Fondo, Nome del fondo, Comparto, Nombre del fondo,
            Fondsnaam]
currency_labels: [Devise de référence, Devise du fonds, Devise de base, Referenzwährung, Valuta di riferimento,
                  Valuta del fondo, Valuta di base, Valuta base, Divisa di riferimento, Divisa de referencia,
                  Divisa del fondo, Divisa base, Moneda base, Moneda de referencia, Basisvaluta]
# With one of these in its header, a value is in the fund's currency.
converted: [Base, Reporting, Rptg, Fund, Portfolio, Reference, Fondswährung, Basiswährung, FW, Référence, Riferimento,
            Fondo, Fondsvaluta, Basisvaluta, Rpt, Ref, Port, PF, BC, FC, Functional, Home, Converted, Book]
# With one of these, it is in the trading currency.
local: [Local, Lcl, Loc, LC, LCY, Native, Original, Orig, Foreign, Lokal, Locale, Lokale, Originalwährung, Lokalwährung,
        Handelswährung, Fremdwährung, Trading Currency, Trading Ccy, Trade Currency, Trade Ccy, Security Currency,
        Security Ccy, Sec Ccy, Instrument Currency, Instrument Ccy, Asset Currency, Asset Ccy, Issue Currency, Issue Ccy,
        Quote Currency, Quote Ccy, Price Currency, Price Ccy]
# What may stand beside the name of a column of holdings, and leave its meaning as it is.
qualifiers: [TD, Trade Date, Traded, Total, Current, Curr, Ending, End, End of Period, Period End, Month End, Closing, EOD,
             EOP, Latest, Effective, Security, Sec, Instrument, Asset, Holding, Position, Investment, Basket, Primary, Held,
             Amount, Amt, the, $, Aktuell, Aktueller, Gesamt, Actuelle, Totale]
# After the name of a column of labels, one of these adds nothing, as in `SecurityTypeName`.
label_suffixes: [Name, Desc, Description, Label, Text]
# With one of these in its header, a column is a market value whatever else the header says, unless a better one is.
market_values: [Market Value, Market Val, Mkt Value, Mkt Val, Fair Value, Marktwert, Kurswert, Valeur de marché,
                Valore di mercato, Valor de mercado, Marktwaarde]
# With one of these, it is not what a holding is worth now, however near its figures come.
other_amounts: [Opening, Open, Beginning, Begin, Beg, Start, Starting, BOD, BOP, Prior, Previous, Prev, Yesterday, Last Month,
                Last Year, Cost, Costs, Book Value, Book Val, Purchase, Acquisition, Amortized, Amortised, Invested, Change, Chg, Difference,
                Diff, Variance, Movement, Gain, Loss, Unrealized, Unrealised, PnL, P&L, Return, Benchmark, Target,
                Underlying, Collateral, Loan, Lent, Receivable, Level, Hierarchy, Einstand, Einstandswert, Kaufwert, Vortag,
                Vorjahr, Veränderung, Revient, Variation, Carico, Costo, Coste, Kostprijs]
# A table is a ledger if a header has one of these and it lists no securities, or if it has both debits and credits.
ledgers: [GL, G/L, Ledger, Sachkonto, Nominal Code]
balances: [Balance, Saldo, Solde]  # or one of these, with an account's number at the start of each row
debits: [Debit, Debits, Soll, Dare, Debe, Debet]
credits: [Credit, Credits, Haben, Avere, Haber]
pages: [Page, Seite, Pagina]
# What a column of record types may say of a row. The first list that has one of its phrases wins.
levels:
  total: [Grand Total, Gesamtsumme, Total général, Totale generale, Trailer]
  subtotal: [Subtotal, Sub-Total, Zwischensumme, Sous-total, Subtotale, Subtotaal]
  lot: [Lot, Lots, Tax Lot, Taxlot, Tranche, Teilbestand, Lotto, Lote]
  summary: [Summary, Aggregate, Aggregated, Consolidated, Total, Summe, Totale, Totaal, Riepilogo, Resumen, Synthèse]
  detail: [Detail, Details, Holding, Position, Einzelposition, Détail, Dettaglio, Detalle]
# In a row's label, these make it a lot of the row above, if the lots add up. So does a date with only the next list.
lots: [Lot, Tax Lot, Taxlot, Tax Lots, Tranche, Lotto, Lote]
beside_lots: [Acquired, Purchased, Purchase, Bought, Buy, Opened, Open, on, Long, Short, Term, ST, LT, Kauf, vom]
# With one of these, a line under the fund's total is about its units or its past, and heads no derivatives.
notes: [NAV, Net Asset Value, Net Assets Value, per Unit, Plan, Growth, IDCW, Bonus, Payout, Reinvestment, Dividend,
        Returns, Performance, Number of Contracts, Profit, Margin Maintained]
all_accounts: [All, All Accounts, All Portfolios, Total, Total Accounts, Consolidated, Combined, Aggregate, Alle,
               Alle Konten, Alle Depots, Gesamt, Konsolidiert, Tous, Tous les comptes, Tous comptes, Consolidé, Tutti,
               Tutti i conti, Totale, Consolidato, Todos, Todas, Todas las cuentas, Consolidado, Totaal,
               Alle rekeningen]
# Under one of these, a list of holdings that are named above is no more of the fund.
excerpts: [Top, Largest, On Loan, Lent, Loaned, Securities Lending, Of Which, Memo, Größte, Davon, Verliehene,
           Wertpapierleihe, Principales, Dont, Prêtés, Principali, Primi, Di cui, Mayores, Grootste, Waarvan]
# A sheet with one of these in its name lists what the fund is measured against.
benchmarks: [Benchmark, Index Constituents, Index Weights, Vergleichsindex, Indice de référence, Indice di riferimento,
             Índice de referencia]
# A table with one of these in its title, or as a header that the holdings lack, lists no holdings.
trade_titles: [Trades, Transactions, Purchases, Purchases and Sales, Orders, Dividends, Expenses, Expense, Fees,
               Withholding Tax, Withdrawals, Recent Activity, Trading Activity, Trade Activity,
               Pending Settlements, Unsettled, Executions, Trade Blotter,
               Realized Gains, Realised Gains, Corporate Actions, Verkäufe, Negoziazioni, Movimientos,
               Umsätze, Transaktionen, Käufe, Aufwendungen, Opérations, Achats,
               Mouvements, Frais, Operazioni, Movimenti, Acquisti, Spese, Operaciones, Compras, Gastos, Transacties]
holding_titles: [Holdings, Positions, Bestand, Bestände, Inventaire, Posizioni, Posiciones, Posities]  # unless it has one of these
trade_headers: [Trade Date, Transaction Date, Transaction Type, Transaction, Buy/Sell, Proceeds, Commission, Comm/Fee,
                Brokerage, Trade Type, B/S, Order Type, Execution Price,
                Kauf/Verkauf, Handelstag, Achat/Vente, Date d'opération, Acquisto/Vendita,
                Data operazione, Compra/Venta, Fecha de operación, Koop/Verkoop, Transactiedatum]
shorts: [short positions, shorts, sold short, short sales, Leerverkäufe, ventes à découvert]
currency: [in, en, currency, ccy, Währung, Fondswährung, Basiswährung, devise, valuta, divisa, moneda, fondsvaluta]
scales:
  1e3: [thousand, thousands, "000", 000s, x1000, k, Tsd, Tausend, millier, milliers, migliaia, miles, duizend,
        duizenden, duizendtallen]
  1e5: [lakh, lakhs, lac, lacs]
  1e6: [million, millions, m, mm, mn, mil, Mio, Millionen, milioni, mln, millones, miljoen, miljoenen]
  1e7: [crore, crores, cr]
  1e9: [billion, billions, b, bn, Mrd, Milliarden, milliards, miliardi, miljard]
months:
  - [January, Jan, Januar, Jänner, Jän, janvier, janv, gennaio, gen, enero, ene, januari]
  - [February, Feb, Februar, février, févr, fév, febbraio, febrero, februari]
  - [March, Mar, März, Maerz, Mrz, mars, marzo, maart, mrt]
  - [April, Apr, avril, avr, aprile, abril, abr]
  - [May, Mai, maggio, mag, mayo, mei]
  - [June, Jun, Juni, juin, giugno, giu, junio]
  - [July, Jul, Juli, juillet, juil, luglio, lug, julio]
  - [August, Aug, août, agosto, ago, augustus]
  - [September, Sep, Sept, septembre, settembre, set, septiembre]
  - [October, Oct, Oktober, Okt, octobre, ottobre, ott, octubre]
  - [November, Nov, novembre, noviembre]
  - [December, Dec, Dezember, Dez, décembre, dicembre, dic, diciembre]
