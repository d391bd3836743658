vorojoin_layer(repair
  SOURCES antimeridian.cpp geos.cpp many_holes.cpp simple_ring.cpp validity.cpp
  USES geometry
  LINKS PkgConfig::GEOS)
