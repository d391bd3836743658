vorojoin_layer(info
  SOURCES file_facts.cpp zone_facts.cpp
  USES join)
