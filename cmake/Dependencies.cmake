# cmake/packages.txt names the Debian and Ubuntu package of each.
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(FastFloat REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(GDAL 3.6 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(ZLIB REQUIRED)

find_package(PkgConfig REQUIRED)
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos>=3.10)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy>=1.0.3)
pkg_check_modules(PROJ REQUIRED IMPORTED_TARGET proj>=9.1)
