vorojoin_layer(geometry
  SOURCES zone_set.cpp)
