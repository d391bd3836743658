# Lowest layer first; docs/development.md says what each is for.
add_subdirectory(base)
add_subdirectory(geometry)
add_subdirectory(index)
add_subdirectory(stored)

add_subdirectory(table)

add_subdirectory(text)

add_subdirectory(gdal)

add_subdirectory(read)

add_subdirectory(write)
add_subdirectory(cache)

add_subdirectory(referee)
add_subdirectory(repair)
add_subdirectory(crs)
add_subdirectory(nearest)
add_subdirectory(join)
add_subdirectory(report)
add_subdirectory(summarize)
add_subdirectory(validate)
add_subdirectory(precompute)
add_subdirectory(info)
add_subdirectory(cli)
