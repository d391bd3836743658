vorojoin_layer(report
  SOURCES map_frame.cpp report.cpp zone_fields.cpp zone_map.cpp
  USES join
  LINKS nlohmann_json::nlohmann_json)

# The files of page/ become one page, and that a string in a header. Editing one configures again.
foreach(part page.html page.css data.js map.js gestures.js page.js)
  file(READ page/${part} ${part})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/${part})
endforeach()
string(CONFIGURE "${page.html}" page @ONLY)
configure_file(page_text.hpp.in generated/page_text.hpp @ONLY)
target_include_directories(vorojoin_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
