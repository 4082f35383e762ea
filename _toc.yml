format: jb-book
root: book/intro
parts:
  - caption: Start here
    chapters:
      - file: book/getting-started
  - caption: Fitting with the GLD
    numbered: 2
    chapters:
      - file: book/01-definition/index
        sections:
          - file: book/01-definition/quantiles
          - file: book/01-definition/regions
          - file: book/01-definition/shapes
          - file: book/01-definition/sampling
          - file: book/01-definition/exercises
      - file: book/02-moments/index
        sections:
          - file: book/02-moments/moments
          - file: book/02-moments/moment-space
          - file: book/02-moments/solving
          - file: book/02-moments/known
          - file: book/02-moments/known-edges
          - file: book/02-moments/data
          - file: book/02-moments/more-data
          - file: book/02-moments/histograms
          - file: book/02-moments/sensitivity
          - file: book/02-moments/exercises
  - caption: Reference
    chapters:
      - file: book/reference/notation
      - file: book/reference/api
      - file: book/reference/data-sets
      - file: book/reference/errata
      - file: book/reference/concordance
      - file: book/reference/bibliography
