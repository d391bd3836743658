vorojoin_layer(cache
  SOURCES file_stamp.cpp index_table.cpp late_zones.cpp
  USES read stored write)
