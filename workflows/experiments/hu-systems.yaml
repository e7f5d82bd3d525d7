title: The systems, and which of them Table 5 is about (Hu et al., section 5.2)
position: 1
tables: [hu-table-2, hu-truncation, hu-energy-bounds]
figures: [hu-figure-1]
headings:
  hu-table-2: "Table 2: the systems"
  hu-truncation: Which densities give the sites of Table 5
  hu-energy-bounds: A lower bound for system 5
  hu-figure-1: "Figure 1: the densities"
