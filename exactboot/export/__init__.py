"""Tables and solver input, in each format. No mathematics."""
