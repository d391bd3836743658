# vorojoin_layer(NAME SOURCES ... [SIMD_SOURCES ...] [USES layers...] [LINKS libraries...])
#
# Makes the folder src/NAME the library vorojoin_NAME. It may include headers of the layers it USES,
# and of theirs, and no others. SIMD_SOURCES are compiled once per instruction set by Highway.
function(vorojoin_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;SIMD_SOURCES;USES;LINKS")
  set(target vorojoin_${name})
  add_library(${target} STATIC ${layer_SOURCES} ${layer_SIMD_SOURCES})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/include
                                              ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${target} PUBLIC ${layer_LINKS})

  if(layer_SIMD_SOURCES)
    target_link_libraries(${target} PUBLIC PkgConfig::HWY)
    set_source_files_properties(${layer_SIMD_SOURCES} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()

  set(visible vorojoin ${name})
  foreach(used IN LISTS layer_USES)
    target_link_libraries(${target} PUBLIC vorojoin_${used})
    get_target_property(inherited vorojoin_${used} VISIBLE_LAYERS)
    list(APPEND visible ${inherited})
  endforeach()
  set_target_properties(${target} PROPERTIES VISIBLE_LAYERS "${visible}")
  _vorojoin_check_includes(${name} "${visible}")
endfunction()

function(_vorojoin_check_includes name visible)
  file(GLOB files ${CMAKE_CURRENT_SOURCE_DIR}/*.?pp)
  foreach(file IN LISTS files)
    file(STRINGS ${file} includes REGEX "^#include \"[a-z_]+/")
    foreach(line IN LISTS includes)
      string(REGEX REPLACE "^#include \"([a-z_]+)/.*" "\\1" included "${line}")
      if(NOT included IN_LIST visible)
        message(FATAL_ERROR "${file} includes from ${included}, which layer ${name} does not use")
      endif()
    endforeach()
  endforeach()
endfunction()
