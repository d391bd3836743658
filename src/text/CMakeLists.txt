vorojoin_layer(text
  SOURCES angle_columns.cpp byte_stream.cpp cell_grid.cpp column_names.cpp column_types.cpp
          coordinate_text.cpp deflate64_stream.cpp           encoding.cpp geometry_text.cpp gzip_stream.cpp header_row.cpp input_file.cpp
          location_candidates.cpp location_choice.cpp location_columns.cpp row_names.cpp row_scanner.cpp
          text_batch.cpp text_layout.cpp text_reader.cpp
  SIMD_SOURCES regular_rows.cpp short_decimal.cpp
  USES base table
  LINKS FastFloat::fast_float Iconv::Iconv PkgConfig::ISAL PkgConfig::UCHARDET)

# Packing the positions of cells into a vector one by one is slower than storing them.
set_source_files_properties(regular_rows.cpp PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize)
