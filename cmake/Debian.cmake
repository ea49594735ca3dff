# `cpack` in the build folder makes a .deb.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The genlin contributors")
set(CPACK_PACKAGE_DESCRIPTION
  "A solver, and a bench on which a new method is typed in, checked and raced.
Includes the program, the library, the plugins and the files to develop more.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# What is sought at run time, and so is unknown to dpkg-shlibdeps: radau5 is taken from deSolve.
set(recommended)
if(GENLIN_PEERS)
  list(APPEND recommended r-cran-desolve)
endif()
if(GENLIN_MPI)
  list(APPEND recommended openmpi-bin)
endif()
list(JOIN recommended ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, make, pkg-config")

include(CPack)
