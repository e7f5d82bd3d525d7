title: The catalogue
position: 400
tables: [problems]
figures: [the-problem]
headings:
  problems: The named problems
  the-problem: The problem in a picture
