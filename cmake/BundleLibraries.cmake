# Run when a wheel is made. Copies the libraries that the extension needs, other than the C and C++
# runtimes, into the wheel. Debian has no static TBB or Highway. Each copy gets a name of its own, so
# that it is never mistaken for another package's version of the same library.
set(package ${CMAKE_INSTALL_PREFIX}/vorojoin)
set(module ${package}/${module_name})
file(GET_RUNTIME_DEPENDENCIES MODULES ${module} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-" "^lib(c|dl|gcc_s|m|pthread|rt|stdc\\+\\+)\\.so")

function(patch_elf)
  execute_process(COMMAND ${PATCHELF} ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(MAKE_DIRECTORY ${package}/libs)
foreach(library IN LISTS libraries)
  cmake_path(GET library FILENAME name)
  file(SHA256 ${library} hash)
  string(SUBSTRING ${hash} 0 8 hash)
  string(REPLACE ".so" "-${hash}.so" own_name ${name})
  file(COPY_FILE ${library} ${package}/libs/${own_name})
  patch_elf(--set-soname ${own_name} ${package}/libs/${own_name})
  patch_elf(--set-rpath "$ORIGIN" ${package}/libs/${own_name})
  list(APPEND copies ${package}/libs/${own_name})
  list(APPEND new_names --replace-needed ${name} ${own_name})

  # The licence travels with the copy. Debian names a library's package after its file.
  string(REPLACE ".so." "" debian_package ${name})
  if(EXISTS /usr/share/doc/${debian_package}/copyright)
    file(COPY_FILE /usr/share/doc/${debian_package}/copyright ${package}/libs/${debian_package}.txt)
  endif()
endforeach()
# The copies need one another too.
foreach(binary IN LISTS module copies)
  patch_elf(${new_names} ${binary})
endforeach()
patch_elf(--set-rpath "$ORIGIN/libs" ${module})
