vorojoin_layer(write
  SOURCES csv_writer.cpp field_fitter.cpp formula_guard.cpp geojson_writer.cpp geopackage_loader.cpp
          geopackage_merge.cpp geopackage_writer.cpp interrupts.cpp ogr_output.cpp ogr_writer.cpp
          output_checks.cpp output_columns.cpp output_file.cpp output_format.cpp row_tails.cpp
          row_writer.cpp rtree_loader.cpp shape_wkb.cpp sidecars.cpp sqlite.cpp staged_output.cpp
          text_output.cpp watched_files.cpp whole_file.cpp
  USES base gdal geometry stored table
  LINKS nlohmann_json::nlohmann_json SQLite::SQLite3 TBB::tbb ZLIB::ZLIB)
