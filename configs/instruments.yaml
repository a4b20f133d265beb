# What lst takes as given about instruments, where a holdings file is silent.

# The rating of unrated `treasury`, `agency` and `agency_mbs` paper: that of the United States (second-hand).
sovereign_rating: AA+

# ASSUMPTIONS. The usual implied volatility, by underlying: on rates, it is the normal one. And a convertible's delta.
usual_volatility: {equity: 0.20, commodity: 0.30, fx: 0.10, rates: 0.01}
convertible_delta: {central: 0.5, cautious: 0.9, hopeful: 0.2}

# Every other currency is worth less, which shows the way in which an N-PORT filing quotes its rate.
worth_more_than_a_dollar: [BHD, CHF, CLF, EUR, FKP, GBP, GIP, JOD, KWD, KYD, OMR, SHP, XAG, XAU, XDR, XPD, XPT]

# What is pledged for each unit of a loan, where no file says. AN ASSUMPTION: a haircut of about 5%.
loan_collateral: 1.05

# ASSUMPTIONS that nothing has checked. Initial margin for each unit of exposure, times duration on rates and credit.
initial_margin: {equity: 0.05, commodity: 0.08, fx: 0.03, rates: 0.005, credit: 0.005}
clearing_houses: '\b(clearing|exchange|board of trade|lch|cme|cbot|ice|eurex|occ|jscc)\b'  # in a counterparty's name

# ASSUMPTIONS too. What a fund without `margin.collateral` posts or repos, and the most of its net assets that this meets.
default_collateral:
  rating: AA-
  sovereign_haircut: 0.04
  covered_haircut: 0.08  # and on agency mortgage bonds
  limit: 0.10

# A bond doesn't repay if it is rated under `rating`, or priced under `price` with under a year left. ASSUMPTIONS.
distress: {rating: CCC, price: 70}

# The days to exchange cash that is neither in the fund's currency nor in one that is paid on the day. AN ASSUMPTION.
foreign_cash: {days: 1, same_day: [USD, EUR, GBP]}

# What is read into a price history. ASSUMPTIONS.
history:
  halted_after: 10       # a share with no trade on so many of the source's last dates is halted
  largest_day: 10        # no day counts as more than so many times the median of those that traded
  minor_unit: {currencies: [GBP, ZAR, ILS], from: 80, to: 125}   # closes that many times a position's price are in pence

# The modified duration of a rates future, by its title. EVERY FIGURE IS AN ASSUMPTION: roughly that of the bond that is
# usually cheapest to deliver. Give a position its own `duration` to replace it. The first pattern that is found wins.
# Patterns are regular expressions on the title in lower case, with a space between words, and between digits and letters.
futures:
  - {title: 'fed(eral)? funds?|\b30 ?days?\b|\b(1|one) (m|mo|mth|month)\b|\bsr 1\b', duration: 0.083}
  - {title: '\b(3|three) (m|mo|mth|month)\b|\b90 ?days?\b|\bsr 3\b|euribor|eurodollar|euro dollar|short sterling|bank (bill|accept)|\b(sofr|sonia|saron|estr|corra)\b', duration: 0.25}
  - {title: 'buxl', duration: 19}
  - {title: 'schatz', duration: 1.9}
  - {title: 'bobl', duration: 4.5}
  - {title: '\bbund\b', duration: 8.3}
  - {title: 'short.* btp|btp.* short', duration: 2}
  - {title: '\b(btp|oat|bono|conf)\b', duration: 8}
  - {title: 'ultra.* gilt', duration: 18}
  - {title: '\bshort\b(?!.*\b(long|medium)\b).* gilt|(?<!long )(?<!medium )\bgilt short', duration: 2.3}
  - {title: '\b(medium|med)\b.* gilt|gilt.* (medium|med)\b', duration: 4.5}
  - {title: 'long gilt|gilt.* long|gilt fut', duration: 8.8}
  - {title: '\bjgb\b|(jpn|japan).* 10 (y|yr|year)', duration: 7}
  - {title: '^(?=.*\b(can|canada|canadian|aus|aust|australia|australian|asx|sfe|commonwealth|korea)\b).*\b(10|ten) (y|yr|year)', duration: 7.8}
  - {title: 'ultra.* 10 (y|yr|year)|\b10 (y|yr|year).* ultra|ultra 10\b', duration: 8.7}
  - {title: 'ultra.* (bond|bd|long)|(bond|bd) .*ultra', duration: 17}
  - {title: '\b20 (y|yr|year)', duration: 13}
  - {title: '\b(10|ten) (y|yr|year)', duration: 6}
  - {title: '\b(5|five) (y|yr|year)', duration: 4.1}
  - {title: '\b(3|three) (y|yr|year)', duration: 2.8}
  - {title: '\b(2|two) (y|yr|year)', duration: 1.9}
  - {title: 'long bond|\b30 (y|yr|year)|\bt bond|treasury bond fut', duration: 11.5}
# A title with one of these words is no future, whatever else it says.
not_futures: '\b(swaps?|swaptions?|irs|ois|ccs|xccy|zcis|basis|inflation|\w*cpi\w*|hicp\w*|\w*rpi|zc|fra|cap|floor|pay|pays|rec|receive|receives|vs)\b'
# A title that says so is a bond future, even if its row has a coupon and a maturity: those are the contract's, not a swap's.
says_future: '\b(fut|futr|futures?)\b|\b(mar|jun|sep|dec) \d\d\b'
# A number of years names a future only beside one of those words, or one of these.
years: '\b\d+ (y|yr|yrs|year|years)\b'
bond_words: '\b(note|notes|nt|bond|bonds|bd|bnd|treasury|ust|ultra|cbt|cbot|bund|buxl|bobl|schatz|gilt|jgb|btp|oat)\b'
