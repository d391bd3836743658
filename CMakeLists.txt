cmake_minimum_required(VERSION 3.22)
project(vorojoin VERSION 0.1.0 DESCRIPTION "Tells which zone each point is in" LANGUAGES C CXX)

option(VOROJOIN_TESTS "Build the tests and benchmarks" OFF)
option(VOROJOIN_FUZZ "Build the fuzzers in tests/fuzz; needs Clang" OFF)
set(VOROJOIN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(CompilerSettings)
include(Dependencies)
include(Layers)

add_subdirectory(src)

if(VOROJOIN_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
if(VOROJOIN_TESTS OR VOROJOIN_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
