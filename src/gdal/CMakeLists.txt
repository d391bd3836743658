vorojoin_layer(gdal
  SOURCES archive.cpp dataset.cpp download.cpp feature_cursor.cpp fields.cpp file_access.cpp
          layer_choice.cpp layer_crs.cpp layers_read.cpp messages.cpp recoded_text.cpp setup.cpp
          shapefile_input.cpp zip_check.cpp
  USES base table text
  LINKS GDAL::GDAL nlohmann_json::nlohmann_json PkgConfig::MINIZIP SQLite::SQLite3 ZLIB::ZLIB)
