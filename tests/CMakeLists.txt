find_package(GTest REQUIRED)

# One program per folder of unit/, named after the layer it tests.
file(GLOB folders LIST_DIRECTORIES true CONFIGURE_DEPENDS unit/*)
foreach(folder IN LISTS folders)
  cmake_path(GET folder FILENAME layer)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${layer} ${sources})
  target_link_libraries(test_${layer} PRIVATE vorojoin_${layer} GTest::gmock_main)
  set_target_properties(test_${layer} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME unit.${layer} COMMAND test_${layer})
endforeach()
