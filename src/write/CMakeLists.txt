vorojoin_layer(write
  SOURCES csv_writer.cpp formula_guard.cpp interrupts.cpp output_checks.cpp output_file.cpp
          output_format.cpp row_writer.cpp staged_output.cpp text_output.cpp whole_file.cpp
  USES base gdal table
  LINKS TBB::tbb ZLIB::ZLIB)
