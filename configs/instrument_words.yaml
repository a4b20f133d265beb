# Words by which a table shows what a position is. Each counts as whole words, whatever its case or punctuation.
# A `label` is a class column, a security type, a sector or a heading; a `name` is the security's or its issuer's.

# In a derivative's labels or name. A row that shows two underlyings gets none.
underlyings:
  credit: [CDS, CDX, iTraxx, Credit Default, Credit Derivative, Credit Derivatives, Credit Swap, Credit Swaps]
  fx: [FX, Forex, Foreign Exchange, Currency, NDF, Devisen, Devisentermingeschäft, Devisentermingeschäfte,
       Change à terme, Cambi, Divisas, Valutatermijncontract, Valutatermijncontracten]
  rates: [IRS, OIS, Interest Rate, Swaption, Swaptions, Bond Future, Bond Futures, Treasury, T-Note, T-Bond, Long Bond,
          Ultra Bond, 2YR Note, 3YR Note, 5YR Note, 10YR Note, 10YR Ultra, Bund, Bobl, Schatz, Buxl, Gilt, BTP,
          Euro-OAT, JGB, SOFR, Euribor, SONIA, Fed Funds, Zinsswap, Zinsswaps, Zinsterminkontrakte, Swap de taux,
          Swaps de taux, Tasso di interesse, Tassi di interesse, Tipos de interés, Renteswap, Renteswaps]
  equity: [Equity, Stock Future, Stock Futures, Stock Option, Stock Options, Stock Index, S&P 500, E-mini, Nasdaq,
           Russell, STOXX, MSCI, FTSE, DAX, CAC 40, IBEX, Nikkei, TOPIX, Hang Seng, Nifty, KOSPI, SPI 200, TSX,
           Aktienindex, Aktienindex-Terminkontrakte]
  commodity: [Commodity, Commodities, Crude, Brent, WTI, Natural Gas, Gold 100 oz, Gold Future, Gold Futures,
              Silver Future, Copper Future, Corn, Wheat, Soybean, Rohstoffe, Matières premières, Materie prime]
option: [Option, Options, Call, Calls, Put, Puts, Swaption, Swaptions, Warrant, Warrants, OPT, FOP, Optionen, Opzione,
         Opzioni, Opción, Opciones, Optie, Opties]
no_fixed_rate: [Inflation, INFL, Inflationsswap, Inflationsswaps, Inflazione, Inflación, Inflatie, Inflatieswap, CPI, CPIU,
                USCPI, CPURNSA, CPTFEMU, FRCPXTOB, HICP, HICPX, HICPXT, HVPI, RPI, UKRPI, ZCIS, ZCIIS, Basis, Basisswap,
                Basisswaps, Float/Float, Floating/Floating, Cross Currency, Currency Swap, Währungsswap, XCCY, CCS,
                CCIRS]
future: [FUT, FUTR, Future, Futures, E-mini, Terminkontrakt, Terminkontrakte, Futuro, Futuros]
not_futures: [Forward, Forwards, Swap, Swaps, CFD, Offset, Contra]  # `Futures and Swaps` names no future
put_or_call: [Put, Puts, Call, Calls]
on_volatility: [VIX, VIXW, VSTOXX, V2X, CBOE Volatility, Variance Swap, Volatility Swap]  # never taken for shares
high_yield: [HY, High Yield, Cross Over, X Over]  # a credit derivative without a rating is then BB
balances: [Margin, Collateral, Payable, Receivable, Offset, Contra, Spot FX, FX Spot]  # among derivatives, these need no size
linear: [Future, Futures, Forward, Forwards, Swap, Swaps]

# In a bond's name, labels or coupon cell.
floating: [FRN, FRNs, FRB, Float, Floating, Floater, Floaters, FLT, FLTG, FLTR, Variabel verzinslich, Taux variable,
           Tasso variabile, Tipo variable, Variabele rente]
not_floating: [Fixed, Fix, Variable, Zero, Step, Fest, Fixe, Fisso, Fijo, Vast]  # also `Fixed to Floating`
reference_rates: [SOFR, Euribor, SONIA, Libor, ESTR, BBSW, MIBOR, SARON, Fed Funds, EONIA, TONA, CORRA]
# Kinds of cash that a money fund's rules tell from deposits.
money_fund: [Money Market Fund, Money Market Funds, Money Fund, MMF, Cash Fund, Liquidity Fund, Geldmarktfonds,
             Fonds monétaires, OPCVM monétaires]
reverse_repo: [Repo, Repos, Repurchase, TREPS]
# With a negative value, these are loans to the fund.
borrowed: [Repo, Repos, Repurchase Agreement, Repurchase Agreements, TREPS, Borrowing, Borrowings, Credit Facility,
           Line of Credit, Credit Line, Bank Loan, Bank Loans, Loan Payable, Loans Payable, Margin Loan]
not_borrowed: [Interest, Fee, Fees, Collateral]
dated_cash: [Deposit, Deposits, Repo, Repos, Repurchase, TREPS, Festgeld, Termingeld]  # a date in its name is its maturity
inflation_linked: [Inflation, INFL, TIPS, TII, Index Linked, Linker, Linkers, I/L, IL Gilt, CPI Linked, OATi, OATei, BTPei,
                   BTPi, DBRI, UKTI, Real Return Bond, Inflationsindexiert, Inflationsindexierte]
perpetual: [Perp, Perpetual, Perpétuelle, Perpetua, Perpetuo]
frequencies:
  0: [Zero, Zero Coupon, At Maturity]
  1: [Annual, Annually, Yearly, A, jährlich, annuel, annuelle, annuale, anual, jaarlijks]
  2: [Semi-Annual, Semi-Annually, Semi, Half-Yearly, S, S/A, halbjährlich, semestriel, semestrielle, semestrale,
      semestral, halfjaarlijks]
  4: [Quarterly, Q, vierteljährlich, trimestriel, trimestrielle, trimestrale, trimestral, per kwartaal]
  12: [Monthly, M, monatlich, mensuel, mensuelle, mensile, mensual, maandelijks]
"yes": [X, T, Ja, J, Oui, Si, Sì, Wahr, Vrai, Vero]
"no": [F, Nein, Non, Nee, Falsch, Faux, Falso]

# Segments. `treasury` and the agencies are those of the United States.
us_treasury: [U.S. Treasury, United States Treasury, United States Treas, U.S. T-Bill, U.S. Treas, U.S. Treasuries]
treasury: [Treasury Note, Treasury Notes, Treasury Bond, Treasury Bonds, Treasury Bill, Treasury Bills]  # if American
united_states: [US, USA, United States, United States of America, Vereinigte Staaten, États-Unis, Stati Uniti,
                Estados Unidos, Verenigde Staten]
agencies: [FNMA, Fannie Mae, Federal National Mortgage, FHLMC, FGLMC, FGOLD, Freddie Mac, Federal Home Loan, FHLB, GNMA,
           GNMA2, Ginnie Mae, Government National Mortgage, Federal Farm Credit, FFCB, Tennessee Valley Authority, UMBS,
           Uniform MBS]
agency_mbs: [Agency MBS, Agency RMBS, Agency CMBS, Agency Mortgage, Agency Pass-Through]
not_guaranteed: [Non-Agency, STACR, Structured Agency Credit Risk, Connecticut Avenue, CAS, Credit Risk Transfer]
tba: [TBA, TBAs]
convertible: [Convertible, Convertibles, Conv, Cnv, Wandelanleihe, Wandelanleihen, Convertibile, Convertibili]
not_convertible: [Non Convertible, Non Convertibles, Non Conv, Non Cnv, Non Convertibile, Non Convertibili, No Convertible]
collateral: [Collateral, Margin, Margins, Restricted Cash, Blocked, Pledged, Frozen Cash, Securities Lending, Sec Lending,
             Escrow Account, Sicherheiten, Garantie, Garanties, Appels de marge, Garanzia, Garanzie, Margini, Garantía,
             Garantías, Onderpand]  # in the class other
covered: [Covered, Pfandbrief, Pfandbriefe, Obligations foncières, Obligations sécurisées,
          Obbligazioni bancarie garantite, Cédulas]
bank_loan: [Bank Loan, Bank Loans, Term Loan, Term Loans, Senior Loan, Senior Loans, Leveraged Loan, Leveraged Loans,
            Term B Loan, TL B]
money_market: [Commercial Paper, Commercial Papers, Certificate of Deposit, Certificates of Deposit,
               Certificate of Deposits, Money Market Instruments, Geldmarktinstrumente, Geldmarktpapiere,
               Instruments du marché monétaire, NEU CP, Billets de trésorerie, Strumenti del mercato monetario, Pagarés]
private: [Private Equity, Private Debt, Private Credit, Private Loan, Private Loans, Private Fund, Private Funds,
          Privately Placed, Direct Lending]
unlisted: [Unlisted]  # as a heading over bonds, which are then private
