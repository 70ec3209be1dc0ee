# `snakemake --lint` wants each rule to name an environment. A job needs nothing from this one:
# it runs on the Python that runs Snakemake, which has labs installed.
channels:
  - conda-forge
dependencies:
  - python>=3.11
