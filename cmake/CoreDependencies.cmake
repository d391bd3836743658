# All that the C++ library and the Python package need. pip shows only the end of a failed build,
# so everything that is missing is named in one message.
set(missing_packages "")

find_package(TBB 2021 QUIET)
if(NOT TBB_FOUND)
  list(APPEND missing_packages libtbb-dev)
endif()

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(HWY QUIET IMPORTED_TARGET libhwy>=1.0.3)
  pkg_check_modules(ISAL QUIET IMPORTED_TARGET libisal)
else()
  list(APPEND missing_packages pkgconf)
endif()
if(NOT HWY_FOUND)
  list(APPEND missing_packages libhwy-dev)
endif()
if(NOT ISAL_FOUND)
  list(APPEND missing_packages libisal-dev)
endif()

if(VOROJOIN_PYTHON)
  find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
  if(NOT Python_FOUND)
    list(APPEND missing_packages python3-dev)
  endif()
endif()

if(missing_packages)
  list(JOIN missing_packages " " names)
  message(FATAL_ERROR "vorojoin needs system packages that are missing or too old. "
                      "On Debian and Ubuntu:\n  sudo apt-get install ${names}\n")
endif()
