vorojoin_layer(join
  SOURCES assigner.cpp census.cpp columns.cpp diagnosis.cpp inputs.cpp join.cpp matcher.cpp
          pipeline.cpp prepared_zones.cpp tally.cpp
  USES crs index nearest read repair write)
