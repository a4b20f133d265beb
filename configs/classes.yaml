# What a class column, a section heading or a sector says about a position, in English, German, French, Italian,
# Spanish and Dutch. A label counts if it is one of these, or else holds one as whole words: then the longest phrase
# wins, and of equals the first list.
# `bond` becomes corporate unless the sector says otherwise, and `municipal` is sovereign in the segment municipal.
# `loan` is corporate and `property` is other, each in the segment of its name. What is listed is no property.
# `paper` is a bond if it has an ISIN or the like, and else cash.
labels:
  other: [Collateral, Margin, Margins, Cash Collateral and Margins, Cash and/or Derivatives, Cash and Derivatives,
          Restricted Cash, Non-Cash, Pledged, Receivable, Receivables, Payable, Payables, Accruals,
          Private Equity, Unlisted, Real Estate Direct, Commodity, Commodities,
          Net Current Assets, Loan, Loans, Others, Sicherheiten, Cash und/oder Derivate, Sonstige, Sonstiges, Garantie, Garanties,
          Appels de marge, Dépôts de garantie, Liquidités et/ou produits dérivés, Autres, Garanzie, Margini,
          Liquidità e/o derivati, Altro, Garantías, Efectivo y derivados, Efectivo y/o derivados, Otros, Onderpand,
          Liquide middelen en/of derivaten, Overig, Overige]
  derivative: [Derivatives, Future, Futures, Forward, Forwards, FX, Option, Options, Swap, Swaps, Swaption, CDS, CFD, OPT, FUT, FOP,
               Contract for Difference, Contracts for Difference, Covered Call, Covered Calls,
               Currency Contract, Currency Contracts, Currency Hedge,
               Warrant, Warrants, Derivat, Derivate, Optionen, Terminkontrakte, Termingeschäfte,
               Devisentermingeschäfte, Dérivé, Dérivés, Contrats à terme, Change à terme, Derivato, Derivati, Opzioni,
               Contratti a termine, Derivado, Derivados, Futuros, Opciones, Derivaat, Derivaten, Opties,
               Termijncontracten]
  securitized: [Securitised, ABS, ABCP, MBS, CMBS, RMBS, CMO, CLO, CDO, Asset Backed, Mortgage, Mortgages, Pass-Through,
                Non-Agency,
                Verbriefung, Verbriefungen, Verbrieft, Titrisation, Titrisations, Titrisé, Cartolarizzazioni,
                Cartolarizzati, Titulización, Titulizaciones, Titulizados, Securitisaties, Gesecuritiseerd]
  fund: [Funds, ETF, ETFs, Mutual Fund, Investment Companies, Unit Trust, UCITS, Fonds, Investmentfonds,
         Investmentanteile, Zielfonds, Aktienfonds, Rentenfonds, OPC, OPCVM, Fondo, Fondi, OICR, Fondos, IIC, Fondsen,
         Beleggingsfonds, Beleggingsfondsen]
  loan: [Bank Loan, Bank Loans, Term Loan, Term Loans, Senior Loan, Senior Loans, Senior Secured Loans, Leveraged Loan,
         Leveraged Loans, Syndicated Loans, Floating Rate Loans, Loan Participations, Loan Assignments]
  municipal: [Municipals, Muni, Munis, Local Authority, Kommunalanleihe, Kommunalanleihen, Collectivités locales,
              Enti locali, Municipales, Gemeenteobligaties]
  corporate: [Corporates, Corp, Non-Government, Commercial Paper, Commercial Papers, Certificate of Deposit,
              Certificate of Deposits, Certificates of Deposit,
              High Yield, Convertible Bond, Convertible Bonds, Covered, Unternehmensanleihe, Unternehmensanleihen,
              Pfandbrief, Pfandbriefe, Obligations d'entreprise, Obligations d'entreprises, Obligations privées,
              Obbligazioni societarie, Bonos corporativos, Renta fija privada, Deuda corporativa, Bedrijfsobligatie,
              Bedrijfsobligaties]
  sovereign: [Sovereigns, Government, Governments, Govt, Government Related, Treasury, Treasuries, T-Bill, T-Bills, G-Sec, State Development Loans,
              Federal, Provincial, Provincials, State Bonds, State Guaranteed, Bundesländer,
              Gilt, Gilts, Agency, Agencies, Supranational, Staatsanleihe, Staatsanleihen, Bundesanleihe,
              Bundesanleihen, Schatzanweisungen, Schatzbriefe, État, Souverain, Souveraines, Trésor,
              Titoli di Stato, Governativi, Governative, Tesoro, Deuda pública, Estado, Gobierno, Soberanos,
              Staatsobligatie, Staatsobligaties, Staatsleningen, Overheid, Overheidsobligaties, Schatkistpapier]
  bond: [Bonds, Fixed Income, Fixed Interest, Debt, Debenture, Debentures, Note, Notes, FRN, Anleihe, Anleihen,
         Renten, Rentenpapiere, Festverzinslich, Festverzinsliche, Verzinsliche Wertpapiere, Obligation, Obligations,
         Obligationen, Obligataire, Revenu fixe, Obbligazione, Obbligazioni, Obbligazionario, Reddito fisso, Bono,
         Bonos, Obligaciones, Deuda, Renta fija, Obligatie, Obligaties, Vastrentend, Vastrentende waarden]
  equity: [Equities, Stock, Stocks, Share, Shares, STK, Common, Ordinary, Preferred, ADR, GDR, Depositary Receipt,
           Depository Receipt, Depositary Receipts, Depository Receipts, REIT,
           REITs, Mortgage REIT, Mortgage REITs, Corporate Stock,
           Aktie, Aktien, Stammaktien, Vorzugsaktien, Action, Actions, Azione,
           Azioni, Azionario, Acción, Acciones, Renta variable, Aandeel, Aandelen]
  paper: [Money Market Instruments, Geldmarktinstrumente, Geldmarktpapiere, Instruments du marché monétaire]
  cash: [Money Market Fund, Money Market Funds, Cash Fund, Liquidity Fund, Money Market, MMF, Cash Equivalents,
         Cash Equivalent, Short-term Reserves, Time Deposit, Time Deposits, Term Deposit, Term Deposits, Bank Deposits,
         Repo, Repos, Repurchase Agreement, Repurchase Agreements, TREPS, Overdraft, Geldmarkt, Geldmarktfonds,
         Barmittel, Bargeld, Bankguthaben, Kasse, Liquide Mittel, Festgeld, Liquidités, Trésorerie, Espèces,
         Marché monétaire, Fonds monétaires, OPCVM monétaires, Disponibilités, Contanti, Mercato monetario, Efectivo,
         Tesorería, Mercado monetario, Liquide middelen, Liquiditeiten, Contanten, Kasgeld]

# Labels that count only as a whole: Local Currency Bonds are no cash.
exact:
  equity: [EQ]
  sovereign: [State, States, Province, Provinces, Länder]
  loan: [Loans]
  property: [Properties, Direct Property, Real Estate, Real Estate Direct, Direct Real Estate, Infrastructure, Immobilie,
             Immobilien, Immobilier, Immeubles, Immobili, Inmuebles, Vastgoed]
  cash: [Currency, Currencies, Foreign Currency, Deposit, Deposits, Net Receivables/Payables, Liquidität, Einlagen,
         Monétaire, Monétaires, Dépôt, Dépôts, Liquidità, Cassa, Depositi, Liquidez, Depósitos, Kas, Deposito's]

# Sectors that make a holding of shares an equity, where nothing else gives its class.
industries: [Information Technology, Technology, IT, Health Care, Financials, Financial Services, Energy, Materials,
             Basic Materials, Industrials, Consumer Discretionary, Consumer Staples, Consumer Cyclical,
             Consumer Defensive, Communication, Communication Services, Telecommunications, Utilities, Real Estate,
             Informationstechnologie, Gesundheitsversorgung, Finanzen, Energie, Materialien, Industrie,
             Zyklische Konsumgüter, Nichtzyklische Konsumgüter, Kommunikation, Versorger, Immobilien,
             Technologies de l'information, Santé, Finance, Matériaux, Immobilier, Services publics,
             Tecnologia, Salute, Finanziari, Energia, Materiali, Industriali, Immobiliare,
             Tecnología de la información, Salud, Financieros, Materiales, Industriales, Inmobiliario,
             Informatietechnologie, Gezondheidszorg, Financiële waarden, Nutsbedrijven, Vastgoed]

# What a broker's `Type` column holds when it names accounts, and not classes.
account_types: [Cash, Margin, Short]

# Words in the name of a cash position that show that it is pledged.
pledged: [Collateral, Margin, Margins, Securities Lending, Sec Lending,
          Restricted Cash, Blocked, Pledged, Frozen Cash, Escrow Account,
          Sicherheiten, Garantie, Garanzia, Garantía, Onderpand]

# In a name, what is owed to or by the fund. It is no cash, whatever its heading.
accruals: [Net Current Assets, Net Current Asset, Net Current Liabilities, Net Other Assets, Other Assets, Receivable,
           Receivables, Accrued, Accruals, Payable, Payables, Liabilities, Pending Activity, Due to, Due from, Creditors, Debtors,
           Verbindlichkeiten,
           Dividendenansprüche, Zinsansprüche, Dettes, Debiti, Acreedores, Schulden,
           Forderungen, Sonstige Vermögensgegenstände, Créances, Crediti, Ratei,
           Deudores, Vorderingen]

# In a name, the other side of contracts that are listed at their exposure.
offsets: [Offset, Offsets, Contra, Gegenposition]

# A row without a code is cash if its name is one of these, with nothing beside it but currencies and the next list.
cash_names: [Cash, Cash Equivalent, Cash Equivalents, Bank Balance, Bank Balances, Current Account, Bank Deposit,
             Bank Deposits, Time Deposit, Term Deposit, Call Money, Money Market, Overdraft, Repo, Repos, Repurchase Agreement, TREPS,
             CBLO, Guthaben bei Kreditinstituten, Avoirs en banque, Depositi bancari, Banktegoeden,
             Barmittel, Barbestand, Bankguthaben, Kasse, Kontokorrent, Liquidität, Liquide Mittel, Festgeld,
             Tagesgeld, Liquidités, Trésorerie, Espèces, Disponibilités, Compte courant, Liquidità, Contanti, Cassa,
             Conto corrente, Efectivo, Tesorería, Liquidez, Cuenta corriente, Liquide middelen, Liquiditeiten, Kas,
             Contanten]
beside_cash: [and, at, held, in, on, of, hand, bank, other, others, net, balance, balances, account, position, sweep, foreign,
              uninvested, free, available, with, custodian, local, base, currency, investments, overnight, reverse, tri-party, triparty, $, €, £, und, sonstige, et,
              autres, e, altro, y, otros, en, overige]
# Currencies by name, in a column of currencies or as the name of a balance. A plural counts too.
currencies:
  USD: [US Dollar, United States Dollar, American Dollar, Dollar US, Dollar américain, Dollaro USA, Dólar estadounidense]
  EUR: [Euro, European Euro, Euro Currency, European Currency Unit]
  GBP: [Pound Sterling, Pounds Sterling, Sterling, British Pound, British Pound Sterling, UK Pound, GB Pound,
        Great Britain Pound, United Kingdom Pound, Britisches Pfund, Pfund Sterling, Livre sterling, Sterlina]
  GBX: [Pence, Pence Sterling, British Pence]
  JPY: [Japanese Yen, Japan Yen, Yen, Japanischer Yen, Yen japonais]
  CHF: [Swiss Franc, Schweizer Franken, Franc suisse, Franco svizzero]
  CNY: [Chinese Yuan, Yuan, Renminbi, Yuan Renminbi, China Renminbi, Chinese Renminbi, China Yuan Renminbi, Chinese Yuan Renminbi]
  CNH: [Offshore Yuan, Offshore Renminbi, Chinese Yuan Offshore]
  KRW: [Korean Won, South Korean Won, South Korea Won, Won]
  TWD: [Taiwan Dollar, New Taiwan Dollar]
  ILS: [Israeli Shekel, Israeli New Shekel, New Israeli Shekel, New Israeli Sheqel]
  TRY: [Turkish Lira, New Turkish Lira]
  AED: [UAE Dirham]
  AUD: [Australian Dollar]
  BRL: [Brazilian Real]
  CAD: [Canadian Dollar]
  CLP: [Chilean Peso]
  COP: [Colombian Peso]
  CZK: [Czech Koruna]
  DKK: [Danish Krone]
  EGP: [Egyptian Pound]
  HKD: [Hong Kong Dollar]
  HUF: [Hungarian Forint]
  IDR: [Indonesian Rupiah]
  INR: [Indian Rupee]
  KWD: [Kuwaiti Dinar]
  MXN: [Mexican Peso]
  MYR: [Malaysian Ringgit]
  NOK: [Norwegian Krone]
  NZD: [New Zealand Dollar]
  PHP: [Philippine Peso]
  PLN: [Polish Zloty]
  QAR: [Qatari Riyal]
  SAR: [Saudi Riyal]
  SEK: [Swedish Krona]
  SGD: [Singapore Dollar]
  THB: [Thai Baht]
  ZAR: [South African Rand]
# With one of these in its name, a holding whose units are worth 1 each is a money market fund.
money_funds: [Money Market, MMF, MMKT, Money Mkt, Money Fund, Government MM, Cash Management, Cash Mgmt, Liquidity Fund,
              Government Obligations Fund, Treasury Obligations Fund, Government & Agency Portfolio]
# Under these headings, or with these names, a coupon and a maturity make no bond.
deposits: [Deposit, Deposits, Repo, Repos, Repurchase, TREPS, Festgeld, Festgelder, Termingeld, Dépôt, Dépôts, Deposito,
           Depositi, Depósito, Depósitos, Pronti contro termine]
# With one of these in its name or label, a row is cash whatever it inherits, unless it has one of the next list too.
repos_and_deposits: [Repo, Repos, Repurchase Agreement, Repurchase Agreements, TREPS, CBLO, Time Deposit, Time Deposits,
                     Term Deposit, Term Deposits, Fixed Deposit, Fixed Deposits, Call Deposit, Demand Deposit, Bank Deposit,
                     Bank Deposits, Overnight Deposit, Deposit Account, Bank Balance, Bank Balances, Bank Account, Cash at Bank,
                     Current Account, Call Account, Festgeld, Termingeld, Tagesgeld, Bankguthaben, Dépôt à terme]
not_deposits: [Certificate, Certificates, Cert, CD, CDs, NCD, Negotiable, Commercial Paper, Deposit Note, Deposit Notes, Structured,
               Security Deposit, Deposit Insurance, Margin, Margins, Collateral, Pledged, ETF, Fund, Swap, Future, Futures]
certificates: [Certificate of Deposit, Certificates of Deposit, Certificate of Deposits, Cert of Deposit, CD]
# A group's label of cash runs down only to rows with one of these, or a currency, in their name.
accounts: [Account, Acct, Balance, Bank, Custody, Custodian, Konto, Compte]
# In a heading, these say where something trades, and not what it is.
markets: [Stock Exchanges, Stock Exchange, Stock Market, Stock Markets]
# A quantity under one of these headers is a count of shares.
share_counts: [Shares, Share, Aktien, Actions, Azioni, Acciones, Aandelen]
# What a title may have beside a class's name, and still be that class.
beside_classes: [and, related, instruments, securities, investments, holdings, positions, listed, long, domestic, foreign,
                 und, et, e, y, en]
