name: pcbemc
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - contourpy>=1.2
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyter_server>=2.14
  - jupyterlab>=4.2
  - matplotlib>=3.10.7
  - nbconvert>=7.16.5
  - nbformat>=5.10
  - numpy>=2.0
  - papermill>=2.6
  - pillow>=10.1
  - pyyaml>=6
  - schemdraw>=0.19
  - scipy>=1.13
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - voila>=0.5.8
  - pip
  - pip:
      - --editable .[test]
