vorojoin_layer(join
  SOURCES assigner.cpp census.cpp columns.cpp conclusion.cpp diagnosis.cpp inputs.cpp join.cpp
          matcher.cpp pipeline.cpp prepared_zones.cpp tally.cpp zone_source.cpp
  USES cache crs index nearest read repair write)
