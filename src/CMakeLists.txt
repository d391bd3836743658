# Lowest layer first; docs/development.md says what each is for.
add_subdirectory(base)
add_subdirectory(geometry)
add_subdirectory(index)

add_subdirectory(table)

add_subdirectory(text)

add_subdirectory(gdal)

add_subdirectory(read)

add_subdirectory(write)
