vorojoin_layer(gdal
  SOURCES archive.cpp dataset.cpp download.cpp esri_json.cpp feature_cursor.cpp fields.cpp
          file_access.cpp kml_data.cpp layer_choice.cpp layer_crs.cpp layers_read.cpp left_out.cpp
          markup_survey.cpp messages.cpp partial_reply.cpp readable_form.cpp recoded_text.cpp
          setup.cpp shapefile_input.cpp sheet_layers.cpp source_file.cpp zip_contents.cpp
  USES base sheet table text
  LINKS GDAL::GDAL nlohmann_json::nlohmann_json PkgConfig::MINIZIP SQLite::SQLite3)
