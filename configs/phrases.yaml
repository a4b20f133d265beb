# The words around a table, in English, German, French, Italian, Spanish and Dutch.
totals:
  total: [Total, Totals, Subtotal, Sum, Summe, Zwischensumme, Gesamt, Insgesamt, Sous-total, Totaux, Totale,
          Subtotale, Suma, Totales, Totaal, Subtotaal]
  grand: [Grand Total, Overall Total, Gesamtsumme, Gesamtergebnis, Total général, Totale generale,
          Totale complessivo, Suma total, Eindtotaal, Totaal generaal]
  net_assets: [Net Assets, Total Net Assets, Net Asset Value, Fund Net Assets, Net Assets of Fund, Fondsvermögen,
               Nettovermögen, Nettofondsvermögen, Nettoinventarwert, Actif net, Actifs nets, Total actif net,
               Total de l'actif net, Patrimonio netto, Totale patrimonio netto, Patrimonio neto, Patrimonio total,
               Total patrimonio, Fondsvermogen, Nettovermogen]
  maybe: [NAV, Portfolio, Portfolio of Investments, Trailer, Gesamtwert, Somme, Carried forward, Brought forward,
          Übertrag]  # totals only if they add up
# What may follow a word for total without naming a company, beside the names of classes.
totalled: [Portfolio, Fund, Assets, Investments, Holdings, Positions, Securities, Market Value, Value, Portefeuille,
           Portafoglio, Cartera, Wertpapiere, Wertpapiervermögen, Beleggingen]
# Labels of lines under a table that carry a number but are no holding.
remarks: [Number of Holdings, Number of Positions, Number of Securities, Number of Rows, Number of Records, Count,
          Rows, Row Count, Records, Record Count, Page, Shares Outstanding, Units Outstanding, NAV, NAV per Share,
          NAV per Unit, Generated, Exported, Printed, Source, Average, Anzahl Positionen, Anteilwert, Seite, Quelle,
          Nombre de lignes, Valeur liquidative, Pagina, Fonte, Valore quota, Fuente, Valor liquidativo, Bron]
as_of: [as of, as at, as on, holdings date, valuation date, position date, portfolio date, per, Stand, Stichtag, zum,
        au, en date du, al, a fecha, a fecha de, op, peildatum]
not_as_of: [inception, launch, launched, printed, generated, created, exported, downloaded, download, run date,
            maturity, Auflage, Auflegung, Auflagedatum, Auflegungsdatum, erstellt, gedruckt, lancement, création,
            édité, imprimé, lancio, stampato, lanzamiento, constitución, generado, introductie, introductiedatum,
            oprichting, aangemaakt]
# Headers that are a value only where nothing better is: Amount may be a quantity, and Valor a security number.
vague: [Amount, Balance, Betrag, Montant, Importo, Importe, Bedrag, Valor, Valeur]
# A title line with one of these is about the fund's size, so its scale is not the table's.
size: [AUM, size, net assets, assets under management, Fondsvolumen, Fondsvermögen, encours, patrimonio]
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
