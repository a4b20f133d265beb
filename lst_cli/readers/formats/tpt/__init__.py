"""FinDatEx's Tripartite Template (TPT), versions 5 to 8, in which European administrators deliver holdings."""
