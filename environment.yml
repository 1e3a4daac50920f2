name: fishsim
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.8,<3.11
  - cachetools>=5.3
  - charset-normalizer>=3.3
  - click>=8.2
  - contourpy>=1.2.1
  - holoviews>=1.21,<2
  - jinja2>=3.1
  - llvmlite>=0.44
  - markupsafe>=2.1
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - panel>=1.9.4,<1.12
  - param>=2.2
  - platformdirs>=4
  - scipy>=1.13
  - tomli-w>=1.0
  - tornado>=6.4
  - tqdm>=4.66
  - pip
  - pip:
      - .
