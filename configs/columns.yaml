# Headers that the readers know, by field and language. A field's own name always works.
# Case, accents, spaces and punctuation don't count, nor does a currency, scale, period (3M) or % in the header.
# In holdings, a name may also stand among the qualifiers of `phrases.yaml`, as in `TD Market Value Base`.
# Where two columns could be one field, the name that stands earlier in its list wins.
id:
  en: [Position ID, Security ID, Securities ID, Instrument ID, Asset ID, Holding ID, Sec ID, Security Identifier, Identifier,
       Security Code, Instrument Code, Security Number, Asset Code, Symbol/ISIN, Symbol/CUSIP]
  de: [Kennung, WKN, Wertpapierkennnummer, Valor Nr, Valorennummer]
  fr: [Identifiant, Code valeur, Code titre]
  it: [Identificativo, Codice titolo]
  es: [Identificador, Código valor]
  nl: [Identificatie, Fondscode, Symbool/ISIN]
ticker:
  en: [Ticker Symbol, Holding Ticker, Security Ticker, Stock Ticker, Issuer Ticker, Symbol, Stock Symbol,
       Trading Symbol, Bloomberg Ticker, BBG Ticker, Exchange Ticker, ASX Code, Stock Code, EPIC, TIDM, RIC, Code,
       TckrSymb]
  de: [Emittententicker, Kürzel, Börsenkürzel, Tickersymbol]
  fr: [Ticker de l'émetteur, Symbole, Mnémonique, Mnémo, Code mnémonique]
  it: [Ticker dell'emittente, Ticker emittente, Simbolo, Codice]
  es: [Ticker del emisor, Símbolo, Clave de pizarra, Código]
  nl: [Ticker emittent, Emittent ticker, Beurscode, Beurscode emittent, Symbool, Tickersymbool]
isin:
  en: [ISIN Code, ISIN Number, ISIN No, Security ISIN, Holding ISIN, Constituent ISIN]
  de: [ISIN-Nummer]
  fr: [Code ISIN]
  it: [Codice ISIN]
  es: [Código ISIN]
cusip:
  en: [CUSIP Number, CUSIP Code, Security CUSIP, CUSIP/CINS]
sedol:
  en: [SEDOL Code, Security SEDOL, SEDOL Number]
name:
  en: [Security Name, Securities Name, Holding Name, Holdings Name, Instrument Name, Name of Instrument, Name of the Instrument,
       Name of Security, Name of Holding, Asset Name, Constituent Name, Stock Name, Company Name, Position Name,
       Investment Name, Security Description, Instrument Description, Asset Description, Security Long Name,
       Name of the Instrument / Issuer, Company/Issuer/Instrument Name, Issue Name, Description, Desc, Security, Holding, Holdings,
       Instrument, Company, Investment, Investments, Constituent, Components, Component, Asset, Stock, Bond, Title,
       Contract Description, Contract, Row Labels]
  de: [Wertpapiername, Wertpapierbezeichnung, Gattungsbezeichnung, Bezeichnung, Wertpapier, Titel, Unternehmen,
       Beschreibung, Kontrakt]
  fr: [Nom, Nom du titre, Nom de la valeur, Libellé, Libellé valeur, Libellé du titre, Désignation,
       Désignation des valeurs, Dénomination, Titre, Société, Valeur]
  it: [Nome, Nome titolo, Nome del titolo, Denominazione, Descrizione, Descrizione titolo, Titolo, Strumento]
  es: [Nombre, Nombre del valor, Nombre del activo, Denominación, Descripción, Instrumento, Activo, Título, Empresa,
       Valor]
  nl: [Naam, Naam effect, Effectnaam, Omschrijving, Beschrijving, Effect, Belegging, Bedrijf, Product]
issuer:
  en: [Issuer Name, Name of Issuer, Name of the Issuer, Obligor]
  de: [Emittent, Aussteller]
  fr: [Émetteur]
  it: [Emittente]
  es: [Emisor]
  nl: [Uitgever, Uitgevende instelling]

market_value:
  en: [Market Value Base, Base Market Value, Total Market Value, Dirty Market Value, Market/Fair Value, Exposure/Market Value,
       Fair Value, Traded Market Value, Mkt Value, Mkt Val, Market Val, MV, Position Value, Holding Value,
       Current Value, Current Market Value, Clean Market Value, Valuation, Total Value,
       Sum of Market Value, Value, Amount, Balance]
  de: [Marktwert in Fondswährung, Kurswert in Fondswährung, Kurswert in FW, Marktwert in Basiswährung, Marktwert,
       Kurswert, Verkehrswert, Positionswert,
       Bestandswert, Gesamtwert, Wert, Betrag]
  fr: [Valeur en devise du fonds, Valeur en devise de référence, Valorisation en devise du fonds,
       Valeur de marché, Valeur du marché, Valeur boursière, Valeur marchande, Valeur actuelle, Valorisation,
       Évaluation, Juste valeur, Valeur, Montant]
  it: [Valore di mercato, Controvalore, Valore corrente, Valore complessivo, Valorizzazione, Valore, Importo]
  es: [Valor de mercado, Valor del mercado, Valor mercado, Valor razonable, Valor efectivo, Valor actual,
       Valoración, Valor, Importe]
  nl: [Marktwaarde, Beurswaarde, Reële waarde, Actuele waarde, Waarde, Bedrag]
local_value:  # a value in the trading currency, used only where there is no market value
  en: [Market Value Local, Local Market Value]
  de: [Marktwert in Lokalwährung, Kurswert in Lokalwährung, Kurswert in Wertpapierwährung, Kurswert in Whg]
  fr: [Valeur en devise, Valeur en devise locale]
  it: [Controvalore in valuta, Controvalore in divisa]
  es: [Valor en divisa, Valor en moneda local]
  nl: [Lokale waarde, Waarde in lokale valuta]
quantity:
  en: [Shares Held, Number of Shares, Number of Share, No of Shares, Shares, Quantity Held, Share Quantity, Shares/Quantity, Qty,
       Units Held, Number of Units, Units, Shares/Contracts, Shares/Units, Contracts, Number of Contracts,
       Holding, Holdings, Position, Pos]
  de: [Stückzahl, Stück, Stücke, Anzahl, Anzahl Aktien, Anteile, Aktien, Menge, Bestand]
  fr: [Quantité, Nombre d'actions, Nombre de titres, Nombre de parts, Actions, Parts, Qté, Nombre]
  it: [Quantità, Numero di azioni, Numero azioni, Azioni, Quote]
  es: [Cantidad, Número de acciones, Número de títulos, Acciones, Títulos, Participaciones, Unidades]
  nl: [Aantal, Aantal aandelen, Aandelen, Stuks, Hoeveelheid]
units_or_face:  # a face value on a bond's row, and a quantity on any other
  en: [Shares/Par, Shares/Par Value, Shares or Principal, Shares or Principal Amount, Shares/Principal,
       Shares/Face Amount, Par/Shares, Quantity/Par, Quantity/Nominal, Nominal/Quantity, Units/Nominal, Nominal]
  de: [Stück/Nominale, Stück/Nominal, Nominale/Stück, Anzahl/Nominal, Nominale]
  fr: [Quantité ou nominal, Quantité/Nominal, Qté Nbre ou nominal]
  it: [Quantità/Nominale]
  es: [Títulos/Nominal]
  nl: [Aantal/Nominaal, Nominaal]
face_or_notional:  # a notional beside a column of units, and else a face value
  en: [Nominal Value, Nominal Amount]
  de: [Nominalwert]
  fr: [Valeur nominale, Montant nominal]
  it: [Valore nominale]
  es: [Valor nominal]
  nl: [Nominale waarde]
face_value:
  en: [Par Value, Face Amount, Par Amount, Principal Amount, Current Face, Principal, Par, Face]
  de: [Nennwert, Nennbetrag, Nominalbetrag]
  fr: [Valeur faciale, Valeur au pair]
  it: [Valore facciale]
  es: [Valor facial, Valor a la par]
notional:
  en: [Notional Value, Notional Amount, Notional Exposure, Exposure Value, Notional Market Value]
  de: [Verpflichtung, Kontraktwert]
  fr: [Valeur notionnelle, Montant notionnel, Notionnel]
  it: [Valore nozionale, Nozionale]
  es: [Valor nocional, Nocional, Valor teórico]
  nl: [Notionele waarde]
price:
  en: [Close, Close/Last, Closing Price, Close Price, Market Price, Last Price, PX Last, PX Close, Local Price, Price Local,
       Unit Price, Share Price, Current Price, Mark Price, Security Price, Dirty Price, Clean Price, Last, ClsPric,
       Px, Clean Px, Dirty Px, Mkt Px]
  de: [Schlusskurs, Schluss, Kurs, Bewertungskurs, Preis, Letzter Kurs, Zuletzt]
  fr: [Clôture, Cours de clôture, Cours, Prix, Dernier cours, Dernier]
  it: [Chiusura, Prezzo di chiusura, Prezzo, Quotazione, Corso, Ultimo]
  es: [Cierre, Precio de cierre, Precio, Cotización]
  nl: [Slotkoers, Slot, Koers, Prijs]
multiplier:
  en: [Contract Size, Contract Multiplier, Mult, Price Multiplier, Point Value]
  de: [Kontraktgröße, Multiplikator]
  fr: [Multiplicateur, Taille du contrat]
  it: [Moltiplicatore]
  es: [Multiplicador]
  nl: [Contractgrootte]
weight:
  en: ["% of Net Assets", "% to Net Assets", "% Net Assets", "% of NAV", "% to NAV", "% NAV", "% of Total Net Assets",
       "% of TNA", "% TNA", "% of Fund", "% of Funds", "% of Assets", "% to AUM", "% of AUM", "% of Portfolio",
       "% Portfolio", "% of Total", "% of Market Value", "% of Holdings", "% of Investments", Portfolio Weight,
       Fund Weight, Weighting, Weightings, Weights, Market Weight, "Holdings %", "Net Assets %", "Portfolio %",
       "NAV %", Percent of Account, Percent of Assets, "% of Account", "% of Acct", "% Portfolio Weight",
       "% of Fund Market Value", Weight in Fund, Security Weight, "% of Total Investments",
       "% of Total Assets", "% of Net Asset Value", Allocation, Wgt, "%"]
  de: [Gewichtung, Gewicht, "% des Fondsvermögens", "% des Nettovermögens", Anteil am Fondsvermögen, Anteil]
  fr: [Pondération, Poids, "% de l'actif net", "% actif net", "% de l'actif"]
  it: [Ponderazione, Peso, "% del patrimonio", "% sul patrimonio", "% su totale attività"]
  es: [Ponderación, "% del patrimonio", "% sobre patrimonio", "% de la cartera"]
  nl: [Weging, "% van het fondsvermogen", "% van het vermogen"]
currency:
  en: [Ccy, Currency Code, Curr, Cur, Currency Primary]
  de: [Währung, Whg]
  fr: [Devise, Monnaie]
  it: [Divisa, Valuta]
  es: [Moneda]
  nl: [Munt, Munteenheid]
trading_currency:
  en: [Market Currency, Local Currency, Price Currency, Quote Currency, Trade Currency, Security Currency,
       Instrument Currency, Listing Currency, Local Ccy, Price Ccy, Local Currency Code, Trading Currency Code]
  de: [Marktwährung, Handelswährung, Kurswährung, Lokalwährung, Wertpapierwährung]
  fr: [Devise de marché, Devise du marché, Devise de cotation, Devise locale]
  it: [Valuta di mercato, Valuta di negoziazione, Valuta di quotazione, Valuta locale]
  es: [Divisa de mercado, Divisa del mercado, Moneda de mercado, Divisa de cotización, Moneda local, Divisa local]
  nl: [Marktvaluta, Beursvaluta, Handelsvaluta, Noteringsvaluta, Lokale valuta]
value_currency:
  en: [Base Currency, Fund Currency, Portfolio Currency, Reporting Currency, Base Ccy, Fund Ccy,
       Market Value Currency, Market Value Ccy, MV Currency, MV Ccy]
  de: [Fondswährung, Basiswährung]
  fr: [Devise du fonds, Devise de référence, Devise de base]
  it: [Valuta del fondo, Valuta di base, Valuta base]
  es: [Divisa del fondo, Divisa base, Moneda base]
  nl: [Fondsvaluta, Basisvaluta]
fx_rate:
  en: [Exchange Rate, FX, FX Rate to Base, Exch Rate, Currency Rate, Conversion Rate, Base Exchange Rate, Base FX Rate,
       Exchange Rate to Base, Rate to Base]
  de: [Wechselkurs, Devisenkurs]
  fr: [Taux de change, Cours de change]
  it: [Tasso di cambio]
  es: [Tipo de cambio]
  nl: [Wisselkoers, Valutakoers]
side:
  en: [Long/Short, Long or Short, L/S, Payoff Profile, Direction, Direction Name]
  fr: [Sens]
fund:
  en: [Fund Name, Portfolio, Portfolio Name, Portfolio Code, Portfolio ID, Fund Code, Fund ID, Fund Ticker,
       Account Ticker, Scheme Name]
  de: [Fonds, Fondsname]
  fr: [Nom du fonds, Portefeuille]
  it: [Fondo, Portafoglio]
  es: [Cartera]
  nl: [Fondsnaam]
account:  # several are added up, unless their weights or net assets show them to be funds
  en: [Account Name, Account Number, Account No, Account ID, Account Code, Acct, Client Account ID, Custody Account,
       Custody Account No, Custody Account Name, ETF, ETF Ticker, ETF Symbol, Fund Symbol, Sub-Fund, Entity, Mandate, Scheme, Scheme Code]
  de: [Depot, Mandat, Depotnummer, Konto, Teilfonds]
  fr: [Compte, Compartiment]
  it: [Conto, Dossier, Comparto]
  es: [Cuenta]
  nl: [Rekening]
level:  # says whether a row is a lot, a summary or a subtotal
  en: [Record Type, Rec Type, Record, Rec, Row Type, Line Type, Level of Detail, Detail Level, Data Discriminator]
  de: [Satzart, Ebene, Zeilentyp]
  fr: [Type de ligne]
  it: [Tipo record, Tipo riga]
money_market_flag:
  en: [Is Money Market]

daily_limit:
  en: [Trading Limit, Daily Trading Limit]
  de: [Tageslimit]
  fr: [Limite quotidienne]
daily_volume:
  en: [Average Daily Volume, Avg Daily Volume, Average Daily Trading Volume, ADV, ADV Shares, Average Volume,
       Avg Volume, Avg Vol, Volume Avg, Volume, Trading Volume, Shares Traded, Total Traded Quantity, PX Volume,
       Vol, TTL TRD QNTY, TOTTRDQTY, TtlTradgVol, Traded Quantity, Total Trade Quantity, Total Volume, Volume Traded,
       No of Shares Traded, Volume in Lots, Volume Lots, Lots Traded]
  de: [Durchschnittliches Tagesvolumen, Tagesvolumen, Umsatz Stück, Stücke, Handelsvolumen, Volumen]
  fr: [Volume quotidien moyen, Volume moyen, Volume quotidien, Volume journalier]
  it: [Volume medio giornaliero, Volume medio, Volume giornaliero, Volumi]
  es: [Volumen medio diario, Volumen medio, Volumen diario]
  nl: [Gemiddeld dagvolume, Dagvolume, Handelsvolume]
daily_traded_value:
  en: [Average Daily Traded Value, Average Daily Value Traded, Average Daily Trading Value, Average Daily Value,
       Avg Daily Traded Value, Daily Value Traded, ADTV, ADV Value, Traded Value, Value Traded, Dollar Volume,
       ADV Notional, Notional Volume, Turnover, TOTTRDVAL, TtlTrfVal, Total Traded Value, Total Turnover, Net Turnover,
       Turnover Value]
  de: [Durchschnittlicher Tagesumsatz, Tagesumsatz, Börsenumsatz, Umsatz]
  fr: [Capitaux échangés, Montant quotidien échangé, Capitaux]
  it: [Controvalore medio giornaliero, Controvalore scambiato]
  es: [Efectivo medio diario, Efectivo negociado]
  nl: [Gemiddelde dagomzet, Dagomzet, Omzet]
outstanding:
  en: [Amount Outstanding, Amt Outstanding, Outstanding Amount, Issue Size, Amount Issued]
  de: [Ausstehendes Volumen, Emissionsvolumen]
  fr: [Encours de l'émission, Montant émis]
  it: [Ammontare in circolazione, Ammontare emesso]
  es: [Saldo vivo, Importe en circulación]
  nl: [Uitstaand bedrag]
equity_outstanding:  # a share's `outstanding`. On a bond's row it is the issuer's, and is not used
  en: [Market Cap, Market Capitalisation, Market Capitalization, Mkt Cap, MCap, Cur Mkt Cap, Company Market Cap]
  de: [Marktkapitalisierung, Börsenwert]
  fr: [Capitalisation boursière]
  it: [Capitalizzazione di mercato]
  es: [Capitalización bursátil]
  nl: [Marktkapitalisatie]
turnover:
  en: [Daily Turnover Rate, Turnover Rate, Turnover Ratio]
  de: [Umschlagshäufigkeit]
  fr: [Taux de rotation]
days_to_liquidate:
  en: [Days to Liquidation, Time to Liquidate, Time to Liquidation, Liquidation Days, Liquidation Horizon,
       Liquidity Days, Days to Sell, DTL]
  de: [Liquidationsdauer, Liquidationstage, Tage bis zur Liquidation]
  fr: [Jours de liquidation, Délai de liquidation]
  it: [Giorni di liquidazione, Giorni per liquidare]
  es: [Días para liquidar]
  nl: [Dagen tot liquidatie, Liquidatiedagen]
participation:
  en: [Participation Rate]
settlement_days:
  en: [Days to Settle, Settlement Lag, Settlement Period]
  de: [Valutatage, Abwicklungstage]
  fr: [Délai de règlement]
  it: [Giorni di regolamento]
  nl: [Afwikkelingsdagen]
sellable:
  en: [Sellable Share]

half_spread:
  en: [Half Bid-Ask Spread]
bid_ask_spread:  # a bare "Spread" may be a credit spread, so it is not here
  en: [Bid-Offer Spread, Bid-Ask, Quoted Spread]
  de: [Geld-Brief-Spanne]
  fr: [Fourchette]
  it: [Spread denaro-lettera]
  es: [Horquilla]
  nl: [Bied-laatspread]
volatility:
  en: [Annual Volatility, Annualized Volatility, Annualised Volatility]
  de: [Volatilität]
  fr: [Volatilité]
  it: [Volatilità]
  es: [Volatilidad]
  nl: [Volatiliteit]
duration:
  en: [Effective Duration, Modified Duration, Mod Duration, Eff Duration]
  de: [Modifizierte Duration]
  fr: [Sensibilité, Duration modifiée]
  it: [Duration modificata]
  es: [Duración, Duración modificada]
  nl: [Duratie]
dts:
  en: [Duration Times Spread]
maturity:
  en: [Maturity Date, Final Maturity]
  de: [Fälligkeit, Endfälligkeit, Fälligkeitsdatum]
  fr: [Échéance, Date d'échéance, Maturité]
  it: [Scadenza, Data di scadenza]
  es: [Vencimiento, Fecha de vencimiento]
  nl: [Vervaldatum, Einddatum]

asset_class:
  en: [Asset Type, Asset Category, Asset Group, Class, Category]
  de: [Anlageklasse, Assetklasse, Anlagekategorie, Kategorie]
  fr: [Classe d'actifs, Classe d'actif, Catégorie d'actifs, Type d'actif, Catégorie]
  it: [Classe di attività, Classe di attivo, Classe di investimento, Classe, Categoria]
  es: [Clase de activo, Clase de activos, Tipo de activo, Clase]
  nl: [Beleggingscategorie, Activaklasse, Beleggingsklasse, Vermogenscategorie]
security_type:  # a second, often finer, class column
  en: [Instrument Type, Investment Type, Holding Type, Type of Security, Sec Type, Class of Shares, Type]
  de: [Wertpapierart, Wertpapiertyp, Gattung, Typ, Art]
  fr: [Type d'instrument, Type de titre, Nature]
  it: [Tipo di strumento, Tipo strumento, Tipologia, Tipo]
  es: [Tipo de instrumento, Tipo de valor]
  nl: [Soort, Soort effect]
segment:
  en: [Market Cap Segment, Size Segment]
sector:
  en: [GICS Sector, GICS Sector Name, Sector Name, Industry Sector, Industry, Industry Classification, Sub-Industry, Rating/Industry,
       Industry/Rating, Sector Classification, Sector/Rating, Rating/Sector, Industry Group, Sub-Sector,
       Classification]
  de: [Sektor, Branche]
  fr: [Secteur, Secteur d'activité]
  it: [Settore]
  es: [Industria]
  nl: [Bedrijfstak]
country:
  en: [Country of Risk, Location of Risk, Location, Trade Country Name, Country Code, Country Name, Domicile, Region]
  de: [Standort, Land]
  fr: [Pays, Lieu, Localisation, Zone géographique]
  it: [Paese, Area geografica, Nazione]
  es: [País, Localización, Ubicación]
  nl: [Locatie]
rating:
  en: [Credit Rating, Composite Rating, Average Rating, S&P Rating, Rating S&P, S&P, Moody's Rating, Rating Moody's,
       Moody's, Fitch Rating, Fitch, Credit Quality]
  de: [Bonität]
  fr: [Notation, Note de crédit]
  it: [Merito di credito]
  es: [Calificación, Calificación crediticia]
  nl: [Kredietrating, Kredietbeoordeling]

coupon:
  en: [Coupon Rate, Interest Rate, Fixed Rate, Cpn, Cpn Rate, Coupon/Yield, Annual Coupon]
  de: [Kupon, Zinssatz, Nominalzins]
  fr: [Taux du coupon, Taux facial, Taux nominal]
  it: [Cedola, Tasso cedolare]
  es: [Cupón]
  nl: [Couponrente]
yield:
  en: [Yield to Maturity, YTM, Yield to Worst, YTW, Yield, Yield of the Instrument]
  de: [Rückzahlungsrendite, Endfälligkeitsrendite]
  fr: [Rendement à l'échéance, Taux actuariel]
  it: [Rendimento a scadenza]
coupon_frequency:
  en: [Coupon Freq, Cpn Freq, Payment Frequency, Coupons per Year]
  de: [Kuponfrequenz]
  fr: [Fréquence du coupon]
  it: [Frequenza cedola]
  es: [Frecuencia del cupón]
  nl: [Couponfrequentie]
floating:
  en: [Floating Rate, Floater, FRN, Coupon Type, Cpn Type, Rate Type, Interest Rate Type, Fixed/Floating, Fixed/Float]
  de: [Kuponart, Zinsart]
  fr: [Type de coupon, Type de taux]
  it: [Tipo cedola, Tipo tasso]
  es: [Tipo de cupón]
  nl: [Coupontype]
issue_date:
  en: [Issuance Date, Date of Issue, Dated Date, Accrual Date]
  de: [Emissionsdatum, Ausgabedatum]
  fr: [Date d'émission]
  it: [Data di emissione]
  es: [Fecha de emisión]
  nl: [Uitgiftedatum]
spread_duration:
  en: [Credit Spread Duration, Credit Duration, Spread Dur, OAS Duration]
  fr: [Sensibilité crédit]
underlying:
  en: [Underlying Type, Underlying Asset Class, Underlying Class]
against:
  en: [Against Currency, Counter Currency]
delta:
  en: [Option Delta]
option_type:
  en: [Put/Call, Call/Put, Put or Call]
strike:
  en: [Strike Price, Exercise Price]
underlying_price:
  en: [Underlying Spot, Underlying Last Price]
implied_volatility:
  en: [Implied Vol]
expiry:  # a derivative's maturity
  en: [Expiry Date, Expiration Date, Expiration]
restricted:
  en: [Restricted Security, Restricted Flag, Is Restricted]
reset_date:
  en: [Next Reset, Next Reset Date, Rate Reset Date, Interest Reset Date]
put_date:
  en: [Next Put Date, Demand Date]
lot_size:
  en: [Round Lot, Board Lot, Trading Lot, Minimum Increment, Min Increment, Denomination Increment]
  de: [Stückelung]
  fr: [Quotité]
  it: [Lotto minimo]
counterparty:
  en: [Counterparty Name, Cpty]
  de: [Kontrahent, Gegenpartei]
  fr: [Contrepartie]
  it: [Controparte]
  es: [Contraparte]
  nl: [Tegenpartij]
pledged:
  en: [Pledged Share, Encumbered]
  de: [Verpfändet]
  fr: [Nanti]
dealing_frequency:
  en: [Redemption Frequency]
notice_days:
  en: [Notice Period, Redemption Notice, Redemption Notice Days]
lock_up_until:
  en: [Lock-up End, Lock-up End Date, Lock-up Expiry]

date:
  en: [As Of, As Of Date, As At, As At Date, Holdings Date, Position Date, Portfolio Date, Valuation Date, NAV Date,
       Report Date, Business Date]
  de: [Stichtag, Bewertungsdatum, Datum, Per, Stand]
  fr: [Date de valorisation, Date d'inventaire, Au]
  it: [Data, Data di riferimento, Al]
  es: [Fecha, Fecha de valoración]
  nl: [Peildatum]
trade_date:  # dates a history, but not a holding
  en: [Price Date, Trading Date, Dealing Date, Timestamp, Datetime, Time, Day, DATE1, TradDt, Trade Time]
  de: [Handelstag]
  fr: [Séance]
series:  # of a symbol that trades on several boards
  en: [SctySrs, Board, Market Segment Code]
adjusted_close:
  en: [Adj Close, Adjusted Price, Close Adjusted, Adjusted]
  de: [Bereinigter Schlusskurs]
  fr: [Clôture ajustée]
  it: [Chiusura rettificata, Chiusura aggiustata]
  es: [Cierre ajustado]
  nl: [Aangepaste slotkoers]
bid:
  en: [Bid Price, PX Bid]
  de: [Geldkurs, Geld]
  fr: [Cours acheteur]
  it: [Denaro]
  es: [Precio de compra]
  nl: [Biedkoers, Bied]
ask:
  en: [Ask Price, Offer, Offer Price, PX Ask]
  de: [Briefkurs, Brief]
  fr: [Cours vendeur]
  it: [Lettera]
  es: [Precio de venta]
  nl: [Laatkoers, Laat]

units:
  en: [Units Outstanding, Shares Outstanding, Outstanding Shares, Outstanding Units, Units in Issue, Shares in Issue,
       Number of Units, Number of Shares, Units Held, Shares]
  de: [Umlaufende Anteile, Anteile im Umlauf, Ausstehende Anteile, Anteile]
  fr: [Parts en circulation, Actions en circulation, Nombre de parts, Parts]
  it: [Quote in circolazione, Titoli in emissione, Azioni in emissione, Quote in emissione, Titoli in circolazione,
       Numero di quote, Azioni in circolazione, Numero quote, Quote]
  es: [Participaciones en circulación, Acciones en circulación, Participaciones]
  nl: [Uitstaande aandelen, Uitstaande participaties, Participaties]
nav:
  en: [NAV per Share, NAV per Unit, Net Asset Value per Share, Unit Price, Price]
  de: [NAV pro Anteil, Anteilwert, Anteilspreis, Nettoinventarwert pro Anteil]
  fr: [Valeur liquidative, VL]
  it: [Valore quota, Valore della quota, NAV per azione, NAV per quota, Valore unitario]
  es: [Valor liquidativo]
  nl: [Intrinsieke waarde per aandeel]
net_flow:
  en: [Net Flows, Net Subscriptions, Net Inflow, Net Inflows, Net Sales, Flow, Flows]
  de: [Nettomittelfluss, Nettomittelaufkommen, Mittelfluss]
  fr: [Collecte nette, Flux net, Flux nets]
  it: [Raccolta netta, Flusso netto, Flussi netti, Sottoscrizioni nette]
  es: [Suscripciones netas, Flujo neto]
  nl: [Netto instroom]
net_assets:
  en: [Total Net Assets, Fund Net Assets, Total NAV, TNA, AUM, Fund Size]
  de: [Fondsvermögen, Nettovermögen, Fondsvolumen]
  fr: [Actif net, Encours]
  it: [Patrimonio netto, Asset netti, Attivo netto, Patrimonio netto totale, Attivi in gestione, Patrimonio]
  es: [Patrimonio, Patrimonio neto]
  nl: [Fondsvermogen]
investor:
  en: [Investor ID, Investor Name, Holder, Holder Name, Shareholder, Unitholder, Client, Client Name, Account,
       Account Name, Name, ID]
  de: [Anleger, Anteilinhaber, Kunde]
  fr: [Investisseur, Porteur, Nom]
  it: [Investitore, Sottoscrittore, Cliente, Nome]
  es: [Inversor, Partícipe, Nombre]
  nl: [Belegger, Participant, Klant, Naam]
type:
  en: [Investor Type, Client Type, Holder Type, Investor Category, Category, Segment]
  de: [Anlegertyp, Anlegergruppe, Typ, Kategorie]
  fr: [Type d'investisseur, Catégorie]
  it: [Tipo di investitore, Tipologia, Tipo]
  es: [Tipo de inversor]
  nl: [Type belegger, Soort]
day:
  de: [Tag]
  fr: [Jour]
  it: [Giorno]
  es: [Día]
  nl: [Dag]
request:
  en: [Requests, Requested, Redemption, Redemptions, Order]
  de: [Rücknahme]
  fr: [Rachat, Demande]
  it: [Rimborso, Richiesta]
  es: [Reembolso, Solicitud]
  nl: [Verzoek]
