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
  - caption: Reference
    chapters:
      - file: book/reference/notation
      - file: book/reference/api
      - file: book/reference/data-sets
      - file: book/reference/errata
      - file: book/reference/concordance
      - file: book/reference/bibliography
