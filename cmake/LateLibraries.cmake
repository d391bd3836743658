# vorojoin_load_late(TARGET LIBRARIES files... CALLED_FROM layers...)
#
# Loading GDAL and the hundred libraries behind it takes longer than a small join. So the program's
# calls go to stubs, and the first one to be called loads its library. Where there are no stubs for
# the processor, or the layers use a library's data, it is linked as usual.
function(vorojoin_load_late target)
  cmake_parse_arguments(PARSE_ARGV 1 late "" "" "LIBRARIES;CALLED_FROM")
  set_target_properties(${target} PROPERTIES LATE_LIBRARIES "${late_LIBRARIES}")
  if(NOT CMAKE_SYSTEM MATCHES Linux OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 OR VOROJOIN_SANITIZE)
    return()
  endif()
  set(list ${CMAKE_CURRENT_BINARY_DIR}/generated/late_functions.inc)
  list(TRANSFORM late_CALLED_FROM REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
  add_custom_command(OUTPUT ${list}
    COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJDUMP=${CMAKE_OBJDUMP} "-Dlibraries=${late_LIBRARIES}"
            "-Darchives=${archives}" -Doutput=${list} -P ${PROJECT_SOURCE_DIR}/cmake/ListLateFunctions.cmake
    DEPENDS ${late_CALLED_FROM} ${late_LIBRARIES} ${PROJECT_SOURCE_DIR}/cmake/ListLateFunctions.cmake
    VERBATIM)
  target_sources(${target} PRIVATE cli/programs/late_loader.cpp cli/programs/late_stubs.S ${list})
  set_source_files_properties(cli/programs/late_stubs.S PROPERTIES
    LANGUAGE C COMPILE_OPTIONS -xassembler-with-cpp OBJECT_DEPENDS ${list} SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
  target_link_options(${target} PRIVATE LINKER:--as-needed)
endfunction()
