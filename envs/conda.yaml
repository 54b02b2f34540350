# For `snakemake --software-deployment-method conda`. Versions are those of requirements.lock.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - click==8.5.1
      - gmpy2==2.3.2
      - h5py==3.16.0
      - jsonschema==4.26.0
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - mpmath==1.4.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - openqasm3==1.0.2
      - pandas==3.1.2
      - psutil==7.2.2
      - pyyaml==6.0.5
      - qiskit==2.6.3
      - qiskit-qasm3-import==0.6.0
      - scipy==1.17.1
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
