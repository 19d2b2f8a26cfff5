# The same packages as pyproject.toml, for `conda env create -f environment.yml`.
name: rcnb
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - defusedxml>=0.7
  - docutils>=0.21.2
  - filelock>=3.25
  - ipykernel>=6.29.5
  - ipython>=8.20
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyter_core>=5.7
  - jupyterlab>=4.2
  - matplotlib>=3.11
  - myst-nb>=1.2
  - nbclient>=0.10
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.7
  - pillow>=10.1
  - psutil>=6
  - python-calamine>=0.4
  - pyyaml>=6
  - scipy>=1.15
  - seaborn>=0.13.2
  - sphinx>=8.1
  - sphinx-book-theme>=1.1.4
  - sphinx-togglebutton>=0.3.2
  - tomlkit>=0.13
  - tqdm>=4.66
  - voila>=0.5.8
  - xlrd>=2.0
  # for the tests
  - dask>=2024.8
  - hypothesis>=6.112
  - mypy>=1.11
  - odfpy>=1.4
  - pytest>=8
  - pytest-xdist>=3.6.1
  - ruff>=0.8
  - xlwt>=1.3
  - pip
  - pip:
      - sphinx-mathjax-offline>=0.0.2  # conda-forge has no such package
      - --editable .
