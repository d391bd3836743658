# All that the C++ library and the Python package need. pip shows only the end of a failed build,
# so everything that is missing is named in one message.
set(missing_packages "")

macro(need_package debian_name name)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND missing_packages ${debian_name})
  endif()
endmacro()

macro(need_module debian_name name module)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  endif()
  if(NOT ${name}_FOUND)
    list(APPEND missing_packages ${debian_name})
  endif()
endmacro()

need_package(libtbb-dev TBB 2021)
need_package(pkgconf PkgConfig)
need_module(libhwy-dev HWY libhwy>=1.0.3)
need_module(libisal-dev ISAL libisal)

if(VOROJOIN_PROGRAM OR VOROJOIN_PYTHON)
  need_package(libfast-float-dev FastFloat)
  need_package(libfmt-dev fmt 9)
  need_package(libc6-dev Iconv)
  need_package(nlohmann-json3-dev nlohmann_json 3.10)
  need_module(libgeos-dev GEOS geos>=3.10)
  need_module(libproj-dev PROJ proj>=9.1)
  need_module(libuchardet-dev UCHARDET uchardet)
endif()
if(VOROJOIN_PYTHON)
  need_package(python3-dev Python 3.11 COMPONENTS Interpreter Development.Module)
endif()

if(missing_packages)
  list(JOIN missing_packages " " names)
  message(FATAL_ERROR "vorojoin needs system packages that are missing or too old. "
                      "On Debian and Ubuntu:\n  sudo apt-get install ${names}\n")
endif()
