vorojoin_layer(read
  SOURCES zone_layer.cpp zone_shapes.cpp zone_text_column.cpp
  USES base gdal geometry table)
