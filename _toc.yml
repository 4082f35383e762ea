format: jb-book
root: book/intro
parts:
  - caption: Reference
    chapters:
      - file: book/reference/notation
      - file: book/reference/api
      - file: book/reference/data-sets
      - file: book/reference/errata
      - file: book/reference/concordance
      - file: book/reference/bibliography
