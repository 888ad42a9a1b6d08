"""Sweeps real data for figures of the outlook, nowcast, alerts and beds that contradict the counts or each other."""
