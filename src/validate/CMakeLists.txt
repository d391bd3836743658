vorojoin_layer(validate
  SOURCES geos_locator.cpp probes.cpp validate.cpp verdict.cpp
  USES join referee)
