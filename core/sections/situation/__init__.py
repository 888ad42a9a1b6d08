"""One disease in one place: the outlook, seasons, alerts and R."""
