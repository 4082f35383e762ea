# conda env create -f environment.yml: enough to run the notebooks and the library.
name: gldlib
channels: [conda-forge]
dependencies:
  - python>=3.11
  - numpy>=2.0
  - scipy>=1.15
  - matplotlib>=3.9
  - ipykernel
  - ipywidgets>=8.1
  - jupyterlab>=4
  - mpmath
  - openpyxl>=3.1
  - tqdm
  - pip
  - pip:
      - -e .
