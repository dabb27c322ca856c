# The compiler and every library that drmax and its tests need, for any Linux and with no root. See docs/install.md.
name: drmax
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - sysroot_linux-64=2.28  # the oldest glibc on which the build is to run
  - cmake>=3.25
  - ninja
  - ccache
  - pkg-config
  - ampl-asl
  - coin-or-cbc
  - ipopt
  - eigen
  - fmt
  - libhwy
  - nlohmann_json
  - python>=3.11,<3.15  # not all rivals of the benchmark have wheels for 3.15
  - pip
  # For the tests.
  - gtest
  - gmock
  - gmp
  - git
  - time
