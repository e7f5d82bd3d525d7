title: The systems, and which of them Table 5 is about (Hu et al., section 5.2)
position: 1
tables: [hu-table-2, hu-truncation, hu-energy-bounds]
figures: [hu-figure-1]
