vorojoin_layer(repair
  SOURCES antimeridian.cpp geos.cpp validity.cpp
  USES geometry
  LINKS PkgConfig::GEOS)
