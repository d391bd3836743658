vorojoin_layer(read
  SOURCES feature_points.cpp generator_column.cpp geopackage_points.cpp
          geopackage_table.cpp geopackage_zones.cpp member_choice.cpp point_columns.cpp
          point_filter.cpp point_geometry.cpp point_layers.cpp point_sequence.cpp point_source.cpp read_ahead.cpp
          shapefile_zones.cpp text_input.cpp text_points.cpp zone_file.cpp zone_rows.cpp
          zone_shapes.cpp zone_text_column.cpp
  USES base gdal geometry stored table text
  LINKS SQLite::SQLite3 TBB::tbb)
