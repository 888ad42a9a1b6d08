"""What an outlook takes from other series: its network's inputs, a second indicator, and the sums of places."""
