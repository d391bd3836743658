# One libFuzzer program per file; LAYER_NAME.cpp becomes fuzz_LAYER_NAME and tests that layer.
#
#   CXX=clang++ CC=clang cmake -B build/fuzz -DVOROJOIN_FUZZ=ON -DVOROJOIN_SANITIZE=address,undefined
#   cmake --build build/fuzz --target fuzz_text_rows
#   build/fuzz/fuzz_text_rows -dict=tests/fuzz/text.dict -max_len=500 -max_total_time=600
file(GLOB sources CONFIGURE_DEPENDS *_*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  string(REGEX MATCH "^[a-z]+" layer ${name})
  if(VOROJOIN_FUZZ)
    add_executable(fuzz_${name} ${source} entry.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    # Still compiled and linted with the tests, so that it cannot go stale.
    add_library(fuzz_${name} OBJECT ${source} entry.cpp)
  endif()
  target_include_directories(fuzz_${name} PRIVATE .. ../unit)
  target_link_libraries(fuzz_${name} PRIVATE vorojoin_${layer})
endforeach()
