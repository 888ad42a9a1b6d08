"""Forecasts. Start at `predict`, which gives an `outlook.Outlook`: sample paths, and every figure read from them.

predict     Outlooks: the one way to an outlook, for one region and date or for many
outlook     the result: quantiles, total, highest, peak, chances, trend, daily paths
basis       the sentence that says what an outlook rests on
record      how past outlooks have fared on a series
ensemble    the same outlook as weeks counted from the as-of date, with its members
observed    a series as the network reads it; history and rhythm do the same for daily detail
learned/    the network
members/    simple models that are blended in for daily data
"""
