# What only the program needs. cmake/packages.txt names the Debian and Ubuntu package of each.
find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
find_path(FLATBUFFERS_HEADERS flatbuffers/flatbuffers.h REQUIRED)

pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET libarchive)
pkg_check_modules(GDAL REQUIRED IMPORTED_TARGET gdal>=3.6)
